import { z } from "zod";
import { found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { patched } from "../shared/json.ts";
import { Serial } from "../shared/serial.ts";
import { Name } from "../shared/text.ts";
import { PROFILE_DEFAULTS, ZONE_DEFAULTS } from "./defaults.ts";
import type { NetworkEvent } from "./events.ts";
import { asSet, Reference, TxPowers } from "../shared/input-fields.ts";
import { Leds, type Profile } from "./model.ts";
import { MAX_ROWS, requireSpace } from "./rules.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";

export const NewProfile = z.strictObject({
  name: Name,
  zoneId: Reference.optional().describe("Defaults to the default profile's zone"),
  default: z.boolean().optional().describe("New APs and WLANs go to the default profile"),
  leds: Leds.optional().describe("Defaults to on"),
  agent: z.boolean().optional().describe("Whether its APs run the agent. Defaults to true"),
  txPower: TxPowers.optional().describe("In dBm; null is the zone's"),
  wlanIds: z.array(Reference).max(MAX_ROWS.WLANs).optional().describe("All of its WLANs"),
  accessPoints: z.array(Serial).max(MAX_ROWS["access points"]).optional()
    .describe("All of its APs. One that is left out goes to the default profile"),
});
export type NewProfile = z.infer<typeof NewProfile>;

function chooseDefault(state: NetworkState, id: string, wanted?: boolean): NetworkEvent[] {
  const isDefault = defaultProfileId(state) === id;
  if (isDefault && wanted === false) {
    throw invalid("default", "There must be a default profile: make another one the default");
  }
  return wanted && !isDefault ? [{ type: "DefaultProfileChosen", data: { id } }] : [];
}

function assignWlans(state: NetworkState, id: string, wanted?: string[]): NetworkEvent[] {
  if (!wanted) return [];
  for (const wlanId of wanted) found(state.wlans, wlanId, "WLAN", "wlanIds");
  return [...state.wlans.values()].flatMap((wlan): NetworkEvent[] => {
    const others = wlan.profileIds.filter((profileId) => profileId !== id);
    const profileIds = wanted.includes(wlan.id) ? asSet([...others, id]) : others;
    const changes = changesBetween(wlan, { profileIds });
    return changes ? [{ type: "WlanChanged", data: { id: wlan.id, changes } }] : [];
  });
}

function assignAccessPoints(
  state: NetworkState,
  id: string,
  input: Partial<NewProfile>,
): NetworkEvent[] {
  if (!input.accessPoints) return [];
  const wanted = new Set(input.accessPoints);
  for (const serial of wanted) found(state.accessPoints, serial, "access point", "accessPoints");
  const fallback = input.default ? id : defaultProfileId(state);
  return [...state.accessPoints.values()].flatMap(({ serial, profileId: now }): NetworkEvent[] => {
    const profileId = wanted.has(serial) ? id : now === id ? fallback : now;
    if (profileId === now) return [];
    return [{ type: "AccessPointChanged", data: { serial, changes: { profileId } } }];
  });
}

/** These are shown on a profile, but stored with the things that they concern. */
function memberships(state: NetworkState, id: string, input: Partial<NewProfile>): NetworkEvent[] {
  return [
    ...chooseDefault(state, id, input.default),
    ...assignWlans(state, id, input.wlanIds),
    ...assignAccessPoints(state, id, input),
  ];
}

function edited(
  current: Profile,
  { name, zoneId, leds, agent, txPower }: Partial<NewProfile>,
): Profile {
  return patched(current, {
    name,
    zoneId,
    leds,
    agent,
    txPower: patched(current.txPower, txPower),
  });
}

export function createProfile(state: NetworkState, id: string, input: NewProfile): NetworkEvent[] {
  requireSpace(state.profiles, "profiles");
  const zoneId = input.zoneId ?? found(state.profiles, defaultProfileId(state), "profile").zoneId;
  const profile = edited({ id, name: input.name, zoneId, ...PROFILE_DEFAULTS }, input);
  return [{ type: "ProfileCreated", data: profile }, ...memberships(state, id, input)];
}

export function changeProfile(
  state: NetworkState,
  id: string,
  wanted: Partial<NewProfile>,
): NetworkEvent[] {
  const profile = found(state.profiles, id, "profile");
  const changes = changesBetween(profile, edited(profile, wanted));
  const others = memberships(state, id, wanted);
  return changes ? [{ type: "ProfileChanged", data: { id, changes } }, ...others] : others;
}

export function deleteProfile(state: NetworkState, id: string): NetworkEvent[] {
  found(state.profiles, id, "profile");
  return [{ type: "ProfileDeleted", data: { id } }];
}

export function createDefaults(
  state: NetworkState,
  zoneId: string,
  profileId: string,
): NetworkEvent[] {
  // The zone comes first, and a node may have read no further of another node's append.
  if (state.zones.size > 0) return [];
  const name = "Default";
  return [
    { type: "ZoneCreated", data: { id: zoneId, name, ...ZONE_DEFAULTS } },
    { type: "ProfileCreated", data: { id: profileId, name, zoneId, ...PROFILE_DEFAULTS } },
    { type: "DefaultProfileChosen", data: { id: profileId } },
  ];
}
