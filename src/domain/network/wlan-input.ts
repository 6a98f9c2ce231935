import { z } from "zod";
import { IpAddress } from "../shared/addresses.ts";
import { MASK } from "../shared/secret.ts";
import { Name } from "../shared/text.ts";
import { Vlan, wholeNumber } from "../shared/input-fields.ts";

/** Keeps a configuration within the one frame that an AP reads. */
export const MAX_PSKS_PER_PROFILE = 256;

/** Before v5.0, an AP writes RADIUS secrets and named keys into its UCI batch unquoted. */
export function isBareWord(secret: string): boolean {
  return /^[!-~]+$/.test(secret) && !/['"\\#;]/.test(secret);
}

export const BARE_WORD_RULE = "must have no space, quote, backslash, # or ;, which APs would cut";

const MASK_RULE = "is the mask shown in place of a secret; leave it out to keep it";

export const Psk = z.string().regex(/^[ -~]{8,63}$/, "must be 8 to 63 printable ASCII characters")
  .refine((psk) => psk !== MASK, MASK_RULE);

const Server = z.strictObject({
  host: IpAddress,
  port: wholeNumber(1024, 65_535).describe("Defaults to 1812, or 1813 for accounting"),
  secret: z.string().regex(/^[ -~]{4,128}$/, {
    error: "must be 4 to 128 printable ASCII characters",
    abort: true,
  }).refine(isBareWord, BARE_WORD_RULE).refine((secret) => secret !== MASK, MASK_RULE)
    .describe("Never returned"),
}).partial();

export const RadiusInput = z.strictObject({
  authentication: Server,
  secondaryAuthentication: Server.nullable(),
  accounting: Server.nullable(),
  secondaryAccounting: Server.nullable(),
  accountingIntervalSeconds: wholeNumber(60, 600).describe("Defaults to 300"),
  nasIdentifier: z.string().regex(/^[!-~]{1,48}$/, "must be 1 to 48 ASCII characters, no spaces")
    .nullable(),
}).partial();

export const NamedPskInput = z.strictObject({
  name: Name,
  psk: Psk.refine(isBareWord, BARE_WORD_RULE).optional()
    .describe("Left out: the key that has this name already. Never returned"),
  vlan: Vlan.nullable().optional().describe("Left out or null: the WLAN's own"),
});
