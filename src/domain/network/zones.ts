import { z } from "zod";
import { hostList } from "../shared/addresses.ts";
import { perBand } from "../shared/band.ts";
import { found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { patched } from "../shared/json.ts";
import { Name } from "../shared/text.ts";
import { ZONE_DEFAULTS } from "./defaults.ts";
import type { NetworkEvent } from "./events.ts";
import { channelWidth, TxPowers, wholeNumber } from "../shared/input-fields.ts";
import { Environment, type Zone } from "./model.ts";
import { requireSpace } from "./rules.ts";
import type { NetworkState } from "./state.ts";

const regionNames = new Intl.DisplayNames("en", { type: "region", fallback: "none" });

/** Codes that Unicode knows as regions but that name no country. */
const GROUPINGS = ["EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"];

/** An AP accepts any two characters and then transmits under no country's rules. */
function isCountry(code: string): boolean {
  return /^[A-Z]{2}$/.test(code) && !GROUPINGS.includes(code) &&
    regionNames.of(code) !== undefined && new Intl.Locale(`und-${code}`).region === code;
}

export const NewZone = z.strictObject({
  name: Name,
  country: z.string().trim().toUpperCase()
    .refine(isCountry, "must be an ISO 3166 two-letter country code, such as US, GB or DE")
    .nullable().optional().describe("Null leaves each AP in the country it was sold for"),
  dfs: z.boolean().optional().describe("Whether 5G channels 52 to 144 are used. Defaults to true"),
  channelWidth: z.strictObject(perBand(channelWidth)).partial().optional()
    .describe("In MHz; defaults to 20, 40 and 80. Bands left out stay as they are"),
  txPower: TxPowers.optional().describe("In dBm; null is the country's maximum"),
  rrm: z.boolean().optional()
    .describe("APs report their neighbours to clients, and leave a busy channel. Defaults to true"),
  ntpServers: hostList(4).optional().describe("Empty: those from DHCP or the firmware"),
  scanIntervalMinutes: wholeNumber(5, 10_080).nullable().optional()
    .describe("How often each AP scans for neighbours; null is never"),
  clientExperiencePings: z.boolean().optional(),
  underlayPings: z.boolean().optional(),
  pingTargets: hostList(16).optional().describe("For client-experience pings; there is no default"),
  environment: Environment.optional().describe("Sets the power class on 6G. Defaults to indoor"),
  greMtu: wholeNumber(1280, 1500, " (bytes)").optional()
    .describe("The largest packet that a client may send through GRE. Defaults to 1500"),
  uplinkMtu: wholeNumber(1500, 1600, " (bytes)").optional()
    .describe("The MTU of the APs' WAN ports. Above the default of 1500 it needs jumbo frames"),
  dnsCheck: z.boolean().optional()
    .describe("Whether an AP's health check looks up a public name. Defaults to true"),
});
export type NewZone = z.infer<typeof NewZone>;

function edited(current: Zone, wanted: Partial<NewZone>): Zone {
  const zone = patched(current, {
    ...wanted,
    channelWidth: patched(current.channelWidth, wanted.channelWidth),
    txPower: patched(current.txPower, wanted.txPower),
  });
  checkZone(zone, wanted.channelWidth?.["5G"] ? "channelWidth.5G" : "dfs");
  return zone;
}

export function checkZone({ dfs, channelWidth }: Zone, field: string): void {
  if (!dfs && channelWidth["5G"] === 160) {
    throw invalid(field, "Every 160 MHz channel on 5G needs DFS: turn dfs on, or use 80 MHz");
  }
}

export function createZone(state: NetworkState, id: string, input: NewZone): NetworkEvent[] {
  requireSpace(state.zones, "zones");
  return [{ type: "ZoneCreated", data: edited({ id, name: input.name, ...ZONE_DEFAULTS }, input) }];
}

export function changeZone(
  state: NetworkState,
  id: string,
  wanted: Partial<NewZone>,
): NetworkEvent[] {
  const zone = found(state.zones, id, "zone");
  const changes = changesBetween(zone, edited(zone, wanted));
  return changes ? [{ type: "ZoneChanged", data: { id, changes } }] : [];
}

export function deleteZone(state: NetworkState, id: string): NetworkEvent[] {
  found(state.zones, id, "zone");
  return [{ type: "ZoneDeleted", data: { id } }];
}
