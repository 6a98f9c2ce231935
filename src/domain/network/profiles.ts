import { z } from "zod";
import { found, invalid } from "../errors.ts";
import { changesBetween } from "../fingerprint.ts";
import { Name } from "../text.ts";
import type { NetworkEvent } from "./events.ts";
import { requireRoom, requireUniqueName, stillInUse } from "./rules.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";

export const NewProfile = z.strictObject({
  name: Name,
  zoneId: z.string().max(64).optional().describe("Defaults to the default profile's zone"),
  default: z.boolean().optional().describe("New APs and WLANs go to the default profile"),
});
export type NewProfile = z.infer<typeof NewProfile>;

function chooseDefault(state: NetworkState, id: string, wanted?: boolean): NetworkEvent[] {
  const isDefault = defaultProfileId(state) === id;
  if (isDefault && wanted === false) {
    throw invalid("default", "There must be a default profile: make another one the default");
  }
  return wanted && !isDefault ? [{ type: "DefaultProfileChosen", data: { id } }] : [];
}

export function createProfile(state: NetworkState, id: string, input: NewProfile): NetworkEvent[] {
  const zoneId = input.zoneId ?? found(state.profiles, defaultProfileId(state), "profile").zoneId;
  const profile = { id, name: input.name, zoneId };
  found(state.zones, zoneId, "zone", "zoneId");
  requireRoom(state.profiles, "profiles");
  requireUniqueName(state.profiles, profile, "profile");
  return [{ type: "ProfileCreated", data: profile }, ...chooseDefault(state, id, input.default)];
}

export function changeProfile(
  state: NetworkState,
  id: string,
  { default: makeDefault, ...wanted }: Partial<NewProfile>,
): NetworkEvent[] {
  const profile = found(state.profiles, id, "profile");
  const changes = changesBetween(profile, wanted);
  const chosen = chooseDefault(state, id, makeDefault);
  if (!changes) return chosen;
  const changed = { ...profile, ...changes };
  found(state.zones, changed.zoneId, "zone", "zoneId");
  requireUniqueName(state.profiles, changed, "profile");
  return [{ type: "ProfileChanged", data: { id, changes } }, ...chosen];
}

export function deleteProfile(state: NetworkState, id: string): NetworkEvent[] {
  const profile = found(state.profiles, id, "profile");
  if (defaultProfileId(state) === id) throw stillInUse("profile", profile, "it is the default");
  const accessPoint = state.accessPoints.values().find((ap) => ap.profileId === id);
  if (accessPoint) throw stillInUse("profile", profile, `AP ${accessPoint.serial} uses it`);
  const wlan = state.wlans.values().find((wlan) => wlan.profileIds.includes(id));
  if (wlan) throw stillInUse("profile", profile, `WLAN ${JSON.stringify(wlan.name)} is in it`);
  return [{ type: "ProfileDeleted", data: { id } }];
}

export function createDefaults(
  state: NetworkState,
  zoneId: string,
  profileId: string,
): NetworkEvent[] {
  if (state.profiles.size > 0) return [];
  return [
    { type: "ZoneCreated", data: { id: zoneId, name: "Default", country: null } },
    { type: "ProfileCreated", data: { id: profileId, name: "Default", zoneId } },
    { type: "DefaultProfileChosen", data: { id: profileId } },
  ];
}
