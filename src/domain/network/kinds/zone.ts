import { z } from "zod";
import { hostList } from "../../shared/addresses.ts";
import { Band, perBand } from "../../shared/band.ts";
import { Country } from "../../shared/country.ts";
import { channelWidth, wholeNumber } from "../../shared/input-fields.ts";
import { NAME_FIELD, TX_POWER_FIELD } from "./common-fields.ts";
import { defaultsOf, field, inputSchema, storedSchema } from "./field-table.ts";

export const ETHERNET_MTU = 1500;

export const Environment = z.enum(["indoor", "outdoor"]);

export const ZONE_FIELDS = {
  name: NAME_FIELD,
  country: field(z.string().nullable(), {
    input: Country.nullable(),
    default: null,
    added: "first",
    help: "Such as GB. Without one, each AP stays in the country it was sold for",
    editor: {
      kind: "text",
      label: "Country code",
      flag: "--country <code>",
      none: "none",
      placeholder: "Each AP's own",
      span: "half",
    },
  }),
  dfs: field(z.boolean(), {
    input: z.boolean(),
    default: true,
    added: { version: 2, implied: true },
    help: "Whether 5G channels 52 to 144 are used",
    editor: {
      kind: "toggle",
      label: "Use DFS channels",
      flag: "--dfs",
      section: "Radios",
      span: "half",
    },
  }),
  channelWidth: field(z.record(Band, z.int()), {
    input: z.strictObject(perBand(channelWidth)).partial(),
    // These suit dense sites, where narrow channels leave more to choose from.
    default: { "2G": 20, "5G": 40, "6G": 80 },
    added: { version: 2, implied: { "2G": 20, "5G": 40, "6G": 80 } },
    help: "In MHz; defaults to 20, 40 and 80. Bands left out stay as they are",
    editor: "own",
  }),
  txPower: { ...TX_POWER_FIELD, help: "In dBm; null is the country's maximum" },
  rrm: field(z.boolean(), {
    input: z.boolean(),
    default: true,
    added: { version: 2, implied: false },
    help: "APs report their neighbours to clients, and leave a busy channel",
    editor: {
      kind: "toggle",
      label: "Leave a busy channel",
      flag: "--rrm",
      section: "Radios",
      span: "half",
    },
  }),
  ntpServers: field(z.array(z.string()), {
    input: hostList(4),
    default: [],
    added: { version: 2, implied: [] },
    help: "Without any, APs use those from DHCP or the firmware",
    editor: {
      kind: "list",
      label: "NTP servers",
      flag: "--ntp <hosts>",
      placeholder: "From DHCP",
      section: "Monitoring",
      span: "half",
    },
  }),
  scanIntervalMinutes: field(z.int().nullable(), {
    input: wholeNumber(5, 10_080).nullable(),
    default: null,
    added: { version: 2, implied: null },
    help: "How often each AP scans for neighbours",
    editor: {
      kind: "number",
      label: "Minutes between Wi-Fi scans",
      flag: "--scan-interval <minutes>",
      none: "never",
      placeholder: "Never",
      section: "Monitoring",
      span: "half",
    },
  }),
  clientExperiencePings: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: { version: 2, implied: false },
    editor: {
      kind: "toggle",
      label: "Client-experience pings",
      flag: "--client-pings",
      section: "Monitoring",
      span: "half",
    },
  }),
  underlayPings: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: { version: 2, implied: false },
    editor: {
      kind: "toggle",
      label: "Ping each AP's gateway",
      flag: "--underlay-pings",
      section: "Monitoring",
      span: "half",
    },
  }),
  pingTargets: field(z.array(z.string()), {
    input: hostList(16),
    default: [],
    added: { version: 2, implied: [] },
    help: "Names or addresses. Without one, client-experience pings do not run",
    editor: {
      kind: "list",
      label: "Ping targets",
      flag: "--ping-targets <hosts>",
      section: "Monitoring",
      shownWith: "clientExperiencePings",
    },
  }),
  environment: field(Environment, {
    input: Environment,
    default: "indoor",
    added: { version: 3, implied: "indoor" },
    help: "6 GHz may use more power indoors",
    editor: {
      kind: "select",
      label: "Where the APs are",
      flag: "--environment <place>",
      options: { indoor: "Indoors", outdoor: "Outdoors" },
      section: "Radios",
    },
  }),
  greMtu: field(z.int(), {
    input: wholeNumber(1280, 1500, " (bytes)"),
    default: ETHERNET_MTU,
    added: { version: 3, implied: 1500 },
    help:
      "The largest packet that a client may send through GRE, from 1280 to 1500 bytes. Clients send 1500 unless the gateway tells them less",
    editor: {
      kind: "number",
      label: "GRE MTU",
      flag: "--gre-mtu <bytes>",
      section: "Packet sizes",
      span: "half",
    },
  }),
  uplinkMtu: field(z.int(), {
    input: wholeNumber(1500, 1600, " (bytes)"),
    default: ETHERNET_MTU,
    added: { version: 3, implied: 1500 },
    help: "Of the APs' WAN ports, from 1500 to 1600 bytes. Above 1500 it needs jumbo frames",
    editor: {
      kind: "number",
      label: "Uplink MTU",
      flag: "--uplink-mtu <bytes>",
      section: "Packet sizes",
      span: "half",
    },
  }),
  dnsCheck: field(z.boolean(), {
    input: z.boolean(),
    default: true,
    added: { version: 3, implied: true },
    help: "Part of an AP's health check. Turn it off where the APs' network has no public DNS",
    editor: {
      kind: "toggle",
      label: "Check that public names resolve",
      flag: "--dns-check",
      section: "Monitoring",
    },
  }),
};

export const Zone = storedSchema(ZONE_FIELDS);
export type Zone = z.infer<typeof Zone>;

export const NewZone = inputSchema(ZONE_FIELDS);
export type NewZone = z.infer<typeof NewZone>;

export const ZONE_DEFAULTS = defaultsOf(ZONE_FIELDS);
