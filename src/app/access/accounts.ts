import { permits, type Role } from "../../domain/accounts/model.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import type { Sealed } from "../../domain/shared/secret.ts";
import type { Origin } from "../runtime/origin.ts";
import { newSecret } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import { type Caller, type Credential, newCredential } from "./credentials.ts";
import { hashPassword } from "./passwords.ts";

export async function sealedHash({ sealer }: Services, password: string): Promise<Sealed> {
  return sealer.seal(await hashPassword(password));
}

export interface Login {
  username: string;
  password: string;
}

/** Null if there is an account already. */
export async function createFirstAdministrator(
  services: Services,
  origin: Origin,
): Promise<Login | null> {
  if (services.ledger.models.accounts.accounts.size > 0) return null;
  const username = "admin";
  const password = newSecret(20);
  const passwordHash = await sealedHash(services, password);
  const account = { username, role: "administrator", passwordHash } as const;
  try {
    await services.ledger.execute("accounts", { type: "CreateAccount", account }, origin);
    return { username, password };
  } catch (error) {
    // Another node, started at the same moment, made it and shows the password.
    if (error instanceof Refusal && error.kind === "conflict") return null;
    throw error;
  }
}

export interface TokenRequest {
  name: string;
  role?: Role;
  expiresInDays?: number;
}

export async function createApiToken(
  { ledger, clock }: Services,
  caller: Caller,
  { name, role = caller.role, expiresInDays }: TokenRequest,
  origin: Origin,
): Promise<Credential> {
  // Otherwise a leaked token could outlive its own revocation by making another.
  if (caller.sessionId === null && caller.role !== "administrator") {
    throw new Refusal("forbidden", "Sign in to create a token; this token cannot create others");
  }
  if (!permits(caller.role, role)) {
    const message = `An ${caller.role} cannot create a token with the ${role} role`;
    throw new Refusal("forbidden", message, { field: "role" });
  }
  const credential = newCredential();
  const { id, secretHash } = credential;
  const expiresAt = expiresInDays ? isoTime(clock.now() + expiresInDays * 86_400_000) : null;
  const token = { id, secretHash, name, username: caller.username, role, expiresAt };
  await ledger.execute("accounts", { type: "CreateApiToken", token }, origin);
  return credential;
}

/** Administrators manage every token; others see and revoke their own. */
export function managesToken(
  caller: Caller,
  token: { id: string; username: string | null },
): boolean {
  if (caller.role === "administrator") return true;
  return caller.sessionId === null
    ? caller.actor.id === token.id
    : caller.username === token.username;
}
