import { z } from "zod";
import { sealedHash } from "../../../app/access/accounts.ts";
import type { SignIn } from "../../../app/access/sign-in.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Password } from "../../../domain/accounts/model.ts";
import { invalid, Refusal } from "../../../domain/shared/errors.ts";
import type { Api } from "../api.ts";
import { clearSessionCookie, setSessionCookie } from "../authentication.ts";
import { addressOf } from "../../hono/request.ts";
import { CallerView, SessionView } from "../schemas.ts";

const TypedPassword = z.string().max(1024);

export function addSessionRoutes(api: Api, services: Services, signIn: SignIn): void {
  const { ledger } = services;

  api.add({
    route: "POST /sessions",
    id: "signIn",
    summary: "Sign in",
    role: "anyone",
    body: z.strictObject({
      username: z.string().max(256).trim().toLowerCase(),
      password: TypedPassword,
      cookie: z.boolean().optional().describe("Set an HttpOnly cookie instead of giving a token"),
    }),
    returns: SessionView,
    status: 201,
  }, async ({ body: { cookie, ...login }, context }) => {
    const address = addressOf(context.env.incoming.socket);
    const session = await signIn.startSession({ ...login, address });
    if (cookie) setSessionCookie(context, session.token);
    return { ...session, token: cookie ? null : session.token };
  });

  api.add({
    route: "GET /sessions/current",
    id: "whoAmI",
    summary: "Show who is calling",
    role: "auditor",
    returns: CallerView,
  }, ({ caller }) => caller);

  api.add({
    route: "DELETE /sessions/current",
    id: "signOut",
    summary: "Sign out",
    role: "auditor",
  }, async ({ caller: { sessionId }, origin, context }) => {
    if (!sessionId) throw new Refusal("conflict", "A token has no session; revoke it instead");
    await ledger.execute("accounts", { type: "SignOut", id: sessionId }, origin);
    clearSessionCookie(context);
  });

  api.add({
    route: "PUT /sessions/current/password",
    id: "changeOwnPassword",
    summary: "Change your own password, ending your other sessions",
    role: "auditor",
    body: z.strictObject({ currentPassword: TypedPassword, password: Password }),
  }, async ({ caller: { username, sessionId }, body, origin, context }) => {
    if (!username || !sessionId) throw new Refusal("conflict", "Sign in to change your password");
    const address = addressOf(context.env.incoming.socket);
    await signIn.checkPassword({ username, password: body.currentPassword, address })
      .catch((error: unknown) => {
        // The session itself is good, so this is no 401.
        const wrong = error instanceof Refusal && error.kind === "unauthenticated";
        throw wrong ? invalid("currentPassword", "The current password is wrong") : error;
      });
    const passwordHash = await sealedHash(services, body.password);
    await ledger.execute(
      "accounts",
      { type: "ChangeAccount", username, passwordHash, sessionId },
      origin,
    );
  });
}
