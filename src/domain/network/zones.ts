import { z } from "zod";
import { found } from "../errors.ts";
import { changesBetween } from "../fingerprint.ts";
import { Name } from "../text.ts";
import type { NetworkEvent } from "./events.ts";
import { requireRoom, requireUniqueName, stillInUse } from "./rules.ts";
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
});
export type NewZone = z.infer<typeof NewZone>;

export function createZone(state: NetworkState, id: string, input: NewZone): NetworkEvent[] {
  const zone = { id, name: input.name, country: input.country ?? null };
  requireRoom(state.zones, "zones");
  requireUniqueName(state.zones, zone, "zone");
  return [{ type: "ZoneCreated", data: zone }];
}

export function changeZone(
  state: NetworkState,
  id: string,
  wanted: Partial<NewZone>,
): NetworkEvent[] {
  const zone = found(state.zones, id, "zone");
  const changes = changesBetween(zone, wanted);
  if (!changes) return [];
  requireUniqueName(state.zones, { ...zone, ...changes }, "zone");
  return [{ type: "ZoneChanged", data: { id, changes } }];
}

export function deleteZone(state: NetworkState, id: string): NetworkEvent[] {
  const zone = found(state.zones, id, "zone");
  const profile = state.profiles.values().find((profile) => profile.zoneId === id);
  if (profile) throw stillInUse("zone", zone, `profile ${JSON.stringify(profile.name)} is in it`);
  return [{ type: "ZoneDeleted", data: { id } }];
}
