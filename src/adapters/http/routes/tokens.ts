import { z } from "zod";
import { createApiToken, managesToken } from "../../../app/access/accounts.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Role } from "../../../domain/accounts/model.ts";
import { found, Refusal } from "../../../domain/shared/errors.ts";
import { Name } from "../../../domain/shared/text.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { NewTokenView, TokenView } from "../schemas.ts";

export function addTokenReadings(api: Api): void {
  api.addReading({
    route: "GET /tokens",
    id: "listTokens",
    summary: "List your API tokens; administrators see everyone's",
    query: PageQuery,
    returns: pageOf(TokenView),
  }, ({ query, caller, models }) => {
    const own = models.accounts.tokens.entries().filter(([, token]) => managesToken(caller, token));
    return paginate(own, query, (token) => token);
  });
}

export function addTokenRoutes(api: Api, services: Services): void {
  const { ledger } = services;
  const { tokens } = ledger.models.accounts;

  api.add({
    route: "POST /tokens",
    id: "createToken",
    summary: "Create an API token, with your role or a weaker one",
    role: "auditor",
    body: z.strictObject({
      name: Name,
      role: Role.optional(),
      expiresInDays: z.int().min(1).max(3_650).optional().describe("Left out: never"),
    }),
    returns: NewTokenView,
    status: 201,
  }, async ({ body, caller, origin }) => {
    const { id, secret } = await createApiToken(services, caller, body, origin);
    return { ...found(tokens, id, "token"), token: secret };
  });

  api.add({
    route: "DELETE /tokens/{id}",
    id: "revokeToken",
    summary: "Revoke an API token",
    role: "auditor",
    params: z.object({ id: z.string().max(64) }),
  }, async ({ params: { id }, caller, origin }) => {
    if (!managesToken(caller, found(tokens, id, "token"))) {
      throw new Refusal("forbidden", "Only an administrator may revoke another's token");
    }
    await ledger.execute("accounts", { type: "RevokeApiToken", id }, origin);
  });
}
