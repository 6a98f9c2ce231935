import { Buffer } from "node:buffer";
import { timingSafeEqual } from "node:crypto";
import { permits, type Role } from "../../domain/accounts/model.ts";
import type { AccountsState } from "../../domain/accounts/state.ts";
import type { Actor } from "../../domain/shared/event.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { newId, newSecret } from "../runtime/random.ts";

/** Who is making a request. */
export interface Caller {
  actor: Actor;
  role: Role;
  username: string | null;
  /** Null when the caller used a token. */
  sessionId: string | null;
}

export interface Credential {
  id: string;
  /** Shown once; only its hash is kept. */
  secret: string;
  secretHash: string;
}

export function newCredential(): Credential {
  const id = newId();
  const secret = `airledger_${id}_${newSecret(40)}`;
  return { id, secret, secretHash: sha256(secret) };
}

export interface CredentialCheck {
  accounts: AccountsState;
  adminToken: string | undefined;
  now: number;
}

/** The caller that a session or token secret stands for, or null. */
export function identify(
  secret: string,
  { accounts, adminToken, now }: CredentialCheck,
): Caller | null {
  const presented = Buffer.from(sha256(secret));
  const matches = (hash: string): boolean => timingSafeEqual(presented, Buffer.from(hash));
  if (adminToken && matches(sha256(adminToken))) {
    const actor: Actor = { kind: "token", id: "AIRLEDGER_ADMIN_TOKEN" };
    return { actor, role: "administrator", username: null, sessionId: null };
  }

  const id = secret.split("_")[1] ?? "";
  const token = accounts.tokens.get(id);
  const stored = token ?? accounts.sessions.get(id);
  if (!stored || !matches(stored.secretHash)) return null;
  if (stored.expiresAt !== null && Date.parse(stored.expiresAt) <= now) return null;

  const account = accounts.accounts.get(stored.username ?? "");
  if (token) {
    // A token never outranks its owner, even after the owner is demoted.
    const role = account && !permits(account.role, token.role) ? account.role : token.role;
    return { actor: { kind: "token", id }, role, username: token.username, sessionId: null };
  }
  if (!account) return null;
  const { username, role } = account;
  return { actor: { kind: "account", id: username }, role, username, sessionId: id };
}
