import { z } from "zod";
import { Sealed } from "../shared/secret.ts";

/** Weakest first; each role may do all that those before it may. */
const ROLES = ["auditor", "operator", "administrator"] as const;
export const Role = z.enum(ROLES);
export type Role = z.infer<typeof Role>;

export function permits(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}

export const Username = z.string().trim().toLowerCase().regex(
  /^[a-z0-9][a-z0-9._@+-]{0,63}$/,
  "must be 1 to 64 letters, digits or . _ @ + -, starting with a letter or digit",
);

export const Password = z.string().min(12, "must be at least 12 characters")
  .max(256, "must be at most 256 characters");

export const Account = z.object({
  username: z.string(),
  role: Role,
  /** Sealed as well as hashed, so that the log alone gives nothing to guess against. */
  passwordHash: Sealed,
});
export type Account = z.infer<typeof Account>;

export const Session = z.object({
  id: z.string(),
  secretHash: z.string(),
  username: z.string(),
  expiresAt: z.iso.datetime(),
});
export type Session = z.infer<typeof Session>;

export const ApiToken = z.object({
  id: z.string(),
  secretHash: z.string(),
  name: z.string(),
  /** Null for a token that was made with no account behind it. */
  username: z.string().nullable(),
  role: Role,
  expiresAt: z.iso.datetime().nullable(),
});
export type ApiToken = z.infer<typeof ApiToken>;
