import { z } from "zod";
import { IpAddress } from "../shared/addresses.ts";
import { Band } from "../shared/band.ts";
import { MASK, type Sealed, type WithSealed } from "../shared/secret.ts";
import { byteLength, Name, SingleLine } from "../shared/text.ts";
import { Reference, Vlan, wholeNumber } from "../shared/input-fields.ts";
import { Encryption } from "./model.ts";
import { MAX_ROWS } from "./rules.ts";

/** Keeps a configuration within the one frame that an AP reads. */
export const MAX_PSKS_PER_PROFILE = 256;

/** Before v5.0, an AP writes RADIUS secrets and named keys into its UCI batch unquoted. */
export function isBareWord(secret: string): boolean {
  return /^[!-~]+$/.test(secret) && !/['"\\#;]/.test(secret);
}

export const BARE_WORD_RULE = "must have no space, quote, backslash, # or ;, which APs would cut";

const MASK_RULE = "is the mask shown in place of a secret; leave it out to keep it";

const Psk = z.string().regex(/^[ -~]{8,63}$/, "must be 8 to 63 printable ASCII characters")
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

const RadiusInput = z.strictObject({
  authentication: Server,
  secondaryAuthentication: Server.nullable(),
  accounting: Server.nullable(),
  secondaryAccounting: Server.nullable(),
  accountingIntervalSeconds: wholeNumber(60, 600).describe("Defaults to 300"),
  nasIdentifier: z.string().regex(/^[!-~]{1,48}$/, "must be 1 to 48 ASCII characters, no spaces")
    .nullable(),
}).partial();

const NamedPskInput = z.strictObject({
  name: Name,
  psk: Psk.refine(isBareWord, BARE_WORD_RULE).optional()
    .describe("Left out: the key that has this name already. Never returned"),
  vlan: Vlan.nullable().optional().describe("Left out or null: the WLAN's own"),
});

const Rate = wholeNumber(1, 10_000, " (Mb/s)").nullable();

export const NewWlan = z.strictObject({
  name: Name.optional().describe("For operators only; defaults to the SSID"),
  ssid: SingleLine.regex(/\S/, "must not be empty").refine((ssid) => byteLength(ssid) <= 32, {
    error: ({ input }) => `must be at most 32 bytes in UTF-8, not ${byteLength(String(input))}`,
  }),
  encryption: Encryption,
  psk: Psk.nullable().optional().describe("Required for wpa2, wpa2-wpa3 and wpa3; never returned"),
  psks: z.array(NamedPskInput).max(MAX_PSKS_PER_PROFILE).optional()
    .describe("All of the further keys, each with its VLAN. For wpa2 only"),
  radius: RadiusInput.nullable().optional()
    .describe("Required for the enterprise kinds. Fields left out stay as they are"),
  bands: z.array(Band).min(1, "must name at least one band").max(8).optional()
    .describe("Defaults to 2G and 5G"),
  vlan: Vlan.nullable().optional().describe("Null is untagged. With GRE, the tag inside it"),
  greGateway: IpAddress.nullable().optional().describe("Tunnels the WLAN to this address"),
  hidden: z.boolean().optional(),
  clientIsolation: z.boolean().optional().describe("Clients of one radio cannot reach each other"),
  fastRoaming: z.boolean().optional().describe("802.11r"),
  rateLimit: z.strictObject({ downloadMbps: Rate, uploadMbps: Rate }).partial().nullable()
    .optional().describe("For each client; null is no limit"),
  profileIds: z.array(Reference).max(MAX_ROWS.profiles).optional()
    .describe("Left out: the default profile. Empty: broadcast nowhere"),
});
export type NewWlan = z.infer<typeof NewWlan>;

/** A WLAN as entered, once its secrets are sealed, with what a decider cannot work out. */
export type WlanInput = WithSealed<NewWlan> & {
  /** Used if fast roaming is turned on and the WLAN has no key for it. */
  roamingKey?: Sealed;
  /** The digest of the `psk` given, or else of the current one, if that key is a bare word. */
  barePsk?: string;
};
