import { found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import type { NetworkEvent } from "./events.ts";
import { asSet } from "../shared/input-fields.ts";
import { requireSpace } from "./rules.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";
import {
  type NewProfile,
  type Profile,
  PROFILE_DEFAULTS,
  PROFILE_FIELDS,
} from "./kinds/profile.ts";
import { checkFields, editedRow } from "./kinds/field-table.ts";
import { ZONE_DEFAULTS } from "./kinds/zone.ts";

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

function edited(current: Profile, wanted: Partial<NewProfile>): Profile {
  const { default: _default, wlanIds: _wlans, accessPoints: _accessPoints, ...own } = wanted;
  const profile = editedRow(PROFILE_FIELDS, current, own);
  checkFields(PROFILE_FIELDS, profile);
  return profile;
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
