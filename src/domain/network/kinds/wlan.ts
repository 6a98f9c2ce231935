import { z } from "zod";
import { IpAddress } from "../../shared/addresses.ts";
import { Band } from "../../shared/band.ts";
import { asSet, Reference, Vlan, wholeNumber } from "../../shared/input-fields.ts";
import { Sealed, type WithSealed } from "../../shared/secret.ts";
import { byteLength, Name, SingleLine } from "../../shared/text.ts";
import { Encryption, NamedPsk, Radius } from "../model.ts";
import { MAX_ROWS } from "../rules.ts";
import { MAX_PSKS_PER_PROFILE, NamedPskInput, Psk, RadiusInput } from "../wlan-input.ts";
import { defaultsOf, field, inputSchema, storedSchema } from "./field-table.ts";
import { macOf, Serial } from "../../shared/serial.ts";

const Ssid = SingleLine.regex(/\S/, "must not be empty").refine((ssid) => byteLength(ssid) <= 32, {
  error: ({ input }) => `must be at most 32 bytes in UTF-8, not ${byteLength(String(input))}`,
});

const Rate = wholeNumber(1, 10_000, " (Mb/s)").nullable();
const RATE_EDITOR = {
  kind: "number",
  none: "none",
  placeholder: "No limit",
  section: "Network",
  span: "half",
} as const;

const MAX_FILTERED_MACS = 256;

const MacFilterMode = z.enum(["allow", "deny"]);

const ClientMac = Serial.transform(macOf).refine(
  (mac) => parseInt(mac.slice(0, 2), 16) % 2 === 0,
  "is a multicast address, which no client has",
);

export const WLAN_FIELDS = {
  name: field(z.string(), {
    input: Name,
    added: "first",
    help: "Only operators see it. Defaults to the SSID",
    editor: {
      kind: "text",
      label: "Name",
      flag: "--name <name>",
      placeholder: "The SSID",
      section: "More",
    },
  }),
  ssid: field(z.string(), {
    input: Ssid,
    required: true,
    added: "first",
    help: "The name that devices see",
    editor: { kind: "text", label: "SSID", flag: "--ssid <ssid>", span: "half" },
  }),
  encryption: field(Encryption, {
    input: Encryption,
    required: true,
    added: "first",
    editor: "own",
  }),
  psk: field(Sealed.nullable(), {
    input: Psk.nullable(),
    default: null,
    added: "first",
    help: "Required for wpa2, wpa2-wpa3 and wpa3; never returned",
    editor: "own",
  }),
  psks: field(z.array(NamedPsk), {
    input: z.array(NamedPskInput).max(MAX_PSKS_PER_PROFILE),
    default: [],
    added: { version: 2, implied: [] },
    help: "All of the further keys, each with its VLAN. For wpa2 only",
    editor: "own",
  }),
  radius: field(Radius.nullable(), {
    input: RadiusInput.nullable(),
    default: null,
    added: { version: 2, implied: null },
    help: "Required for the enterprise kinds. Fields left out stay as they are",
    editor: "own",
  }),
  bands: field(z.array(Band), {
    input: z.array(Band).min(1, "must name at least one band").max(8),
    default: ["2G", "5G"],
    added: "first",
    help: "Defaults to 2G and 5G",
    editor: "own",
  }),
  vlan: field(z.int().nullable(), {
    input: Vlan.nullable(),
    default: null,
    added: "first",
    help: "From 1 to 4050. With GRE, the tag inside the tunnel",
    editor: {
      kind: "number",
      label: "VLAN",
      flag: "--vlan <id>",
      none: "none",
      placeholder: "Untagged",
      section: "Network",
      span: "half",
    },
  }),
  greGateway: field(z.string().nullable(), {
    input: IpAddress.nullable(),
    default: null,
    added: { version: 2, implied: null },
    help: "Tunnels the WLAN to this IPv4 or IPv6 address",
    editor: {
      kind: "text",
      label: "GRE gateway",
      flag: "--gre-gateway <address>",
      none: "none",
      placeholder: "No tunnel",
      section: "Network",
      span: "half",
    },
  }),
  hidden: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: { version: 2, implied: false },
    help: "Leaves the SSID out of beacons",
    editor: { kind: "toggle", label: "Hidden", flag: "--hidden", section: "More", span: "third" },
  }),
  clientIsolation: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: { version: 2, implied: false },
    help: "Clients of one radio cannot reach each other",
    editor: {
      kind: "toggle",
      label: "Isolate clients",
      flag: "--client-isolation",
      section: "More",
      span: "third",
    },
  }),
  fastRoaming: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: { version: 2, implied: false },
    help: "802.11r",
    editor: {
      kind: "toggle",
      label: "Fast roaming",
      flag: "--fast-roaming",
      section: "More",
      span: "third",
    },
  }),
  // Without this key, APs protect the keys that they hand each other with a hash of the SSID.
  roamingKey: field(Sealed.nullable(), {
    default: null,
    added: { version: 2, implied: null },
    editor: "own",
  }),
  rateLimit: field(z.object({ downloadMbps: z.int().nullable(), uploadMbps: z.int().nullable() }), {
    input: z.strictObject({ downloadMbps: Rate, uploadMbps: Rate }).partial().nullable(),
    default: { downloadMbps: null, uploadMbps: null },
    added: { version: 2, implied: { downloadMbps: null, uploadMbps: null } },
    help: "For each client; null is no limit",
    editor: {
      parts: {
        downloadMbps: {
          ...RATE_EDITOR,
          label: "Each client's download, Mb/s",
          flag: "--download-limit <Mb/s>",
        },
        uploadMbps: {
          ...RATE_EDITOR,
          label: "Each client's upload, Mb/s",
          flag: "--upload-limit <Mb/s>",
        },
      },
    },
  }),
  macFilter: field(z.object({ mode: MacFilterMode, macs: z.array(z.string()) }), {
    input: z.strictObject({
      mode: MacFilterMode,
      macs: z.array(ClientMac).max(MAX_FILTERED_MACS).overwrite(asSet),
    }).partial().nullable(),
    default: { mode: "deny", macs: [] },
    added: { version: 3, implied: { mode: "deny", macs: [] } },
    help: "Which clients may join. Null, like the default, denies nobody",
    faultOf: ({ mode, macs }) =>
      mode === "allow" && macs.length === 0
        ? "An empty allow list would shut out every client: list a MAC, or set the mode to deny"
        : undefined,
    editor: {
      parts: {
        mode: {
          kind: "select",
          label: "The listed devices",
          flag: "--mac-filter <mode>",
          options: { deny: "May not join", allow: "Are the only ones that may join" },
          section: "MAC filter",
        },
        macs: {
          kind: "list",
          label: "MAC addresses",
          flag: "--macs <macs>",
          placeholder: "None",
          help: "A phone can change its MAC, so this does not replace a passphrase",
          section: "MAC filter",
        },
      },
    },
  }),
  profileIds: field(z.array(z.string()), {
    input: z.array(Reference).max(MAX_ROWS.profiles),
    added: "first",
    help: "Left out: the default profile. Empty: broadcast nowhere",
    editor: "own",
  }),
};

export const Wlan = storedSchema(WLAN_FIELDS);
export type Wlan = z.infer<typeof Wlan>;

export const NewWlan = inputSchema(WLAN_FIELDS);
export type NewWlan = z.infer<typeof NewWlan>;

export const WLAN_DEFAULTS = defaultsOf(WLAN_FIELDS);

/** A WLAN as entered, once its secrets are sealed, with what a decider cannot work out. */
export type WlanInput = WithSealed<NewWlan> & {
  /** Used if fast roaming is turned on and the WLAN has no key for it. */
  roamingKey?: Sealed;
  /** The digest of the `psk` given, or else of the current one, if that key is a bare word. */
  barePsk?: string;
};
