// What operators say about CAs.
import { z } from "zod";
import { wholeNumber } from "../shared/input-fields.ts";
import { Name } from "../shared/text.ts";

export const AUTHORITY_DAYS = 3_653;
/**
 * No certificate outlasts its CA, and the stock client re-enrols every hour once its own has
 * under 365 days left. So certificates are renewed, and a CA must last, this far ahead.
 */
export const RENEW_BEFORE_DAYS = 400;

export const AuthorityInput = z.strictObject({
  country: z.string().trim().toUpperCase().regex(/^[A-Z]{2}$/, "must be two letters, such as US"),
  state: Name,
  locality: Name,
  organization: Name.describe("Default: Airledger"),
  organizationalUnit: Name.describe("Default: a random one, which tells one CA from the next"),
  commonName: Name.describe("Default: the controller's host name"),
  email: z.email("must be a mail address").max(128),
  lifetimeDays: wholeNumber(730, 14_610).describe(`Default: ${AUTHORITY_DAYS}`),
}).partial();
export type AuthorityInput = z.infer<typeof AuthorityInput>;

export const Pem = z.string().max(64 * 1024, "must be at most 64 KiB");

export const AuthorityFiles = z.strictObject({
  certificate: Pem.describe("PEM. For an intermediate CA, with its issuers up to the root"),
  privateKey: Pem.describe("PEM"),
  passphrase: z.string().max(1_024).optional().describe("If the key is encrypted"),
});
export type AuthorityFiles = z.infer<typeof AuthorityFiles>;
