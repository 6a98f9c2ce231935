import { z } from "zod";
import type { EventOf } from "../event.ts";
import { Sealed } from "../secret.ts";

export const KeyedCertificate = z.object({
  /** PEM. */
  certificate: z.string(),
  /** PKCS#8 PEM. */
  privateKey: Sealed,
  notAfter: z.iso.datetime(),
});
export type KeyedCertificate = z.infer<typeof KeyedCertificate>;

export const pkiEvents = {
  AuthorityCreated: KeyedCertificate,
  ServerCertificateIssued: KeyedCertificate.extend({ hostname: z.string() }),
};

export type PkiEvent = EventOf<typeof pkiEvents>;
