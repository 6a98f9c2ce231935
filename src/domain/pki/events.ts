import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

export const KeyedCertificate = z.object({
  /** PEM. */
  certificate: z.string(),
  /** PKCS#8 PEM. */
  privateKey: Sealed,
  notAfter: z.iso.datetime(),
});
export type KeyedCertificate = z.infer<typeof KeyedCertificate>;

export const NewAuthority = KeyedCertificate.extend({
  /** Its issuers up to the root, in PEM. Empty for a root. */
  chain: z.string(),
  source: z.enum(["created", "imported"]),
});
export type NewAuthority = z.infer<typeof NewAuthority>;

/** Somebody else's CA, whose certificates identify APs too. */
export const TrustedAuthority = z.object({
  id: z.string(),
  subject: z.string(),
  certificate: z.string(),
  notAfter: z.iso.datetime(),
});
export type TrustedAuthority = z.infer<typeof TrustedAuthority>;

export const KeyRotation = z.object({
  keyId: z.string(),
  /** The key before, sealed under the new one, which thus opens the whole log. */
  previousKey: Sealed,
});
export type KeyRotation = z.infer<typeof KeyRotation>;

/** Absent: the log's first CA. */
export const IssuerId = z.string().optional();

export const pkiEvents = {
  AuthorityCreated: KeyedCertificate,
  AuthorityAdded: NewAuthority,
  AuthorityRetired: z.object({ id: z.string() }),
  ServerCertificateIssued: KeyedCertificate.extend({ hostname: z.string(), authorityId: IssuerId }),
  AuthorityTrusted: TrustedAuthority,
  AuthorityDistrusted: z.object({ id: z.string() }),
  SealingKeyRotated: KeyRotation,
};

export type PkiEvent = EventOf<typeof pkiEvents>;
