// An entry describes its thing whole: a field that is left out goes back to its default. Only
// secrets, a profile's zone and whether a radio is on stay as they are.
import { type Band, perBand } from "../shared/band.ts";
import { patched } from "../shared/json.ts";
import type { AccessPointChanges } from "../network/access-points.ts";
import * as defaults from "../network/defaults.ts";
import { RADIUS_ROLES } from "../network/model.ts";
import type { NewProfile } from "../network/profiles.ts";
import type { NewRoomAccount } from "../network/rooms.ts";
import type { NewWlan } from "../network/wlan-input.ts";
import type { NewZone } from "../network/zones.ts";
import type { Entry } from "./site.ts";

export function zoneFields({ id: _, ...zone }: Entry<"zones">): NewZone {
  const { channelWidth, txPower } = defaults.ZONE_DEFAULTS;
  return {
    ...defaults.ZONE_DEFAULTS,
    ...zone,
    channelWidth: patched(channelWidth, zone.channelWidth),
    txPower: patched(txPower, zone.txPower),
  };
}

export function profileFields({ id: _, zone, ...profile }: Entry<"profiles">): NewProfile {
  return {
    ...defaults.PROFILE_DEFAULTS,
    ...profile,
    zoneId: zone,
    txPower: patched(defaults.PROFILE_DEFAULTS.txPower, profile.txPower),
  };
}

function wholeRadius(given: NonNullable<NewWlan["radius"]>): NewWlan["radius"] {
  const radius: typeof given = { ...defaults.RADIUS_DEFAULTS, ...given };
  for (const role of RADIUS_ROLES) {
    if (given[role]) radius[role] = { port: defaults.RADIUS_PORTS[role], ...given[role] };
  }
  return radius;
}

export function wlanFields(
  { id: _, profiles, radius, ...wlan }: Entry<"wlans">,
  defaultProfile: string,
): NewWlan {
  const { psk: _psk, roamingKey: _key, ...rest } = defaults.WLAN_DEFAULTS;
  return {
    ...rest,
    name: wlan.ssid,
    psks: [],
    ...wlan,
    radius: radius ? wholeRadius(radius) : null,
    rateLimit: { ...rest.rateLimit, ...wlan.rateLimit },
    profileIds: profiles ?? [defaultProfile],
  };
}

export function roomAccountFields(
  { id: _, rooms = [], ...account }: Entry<"roomAccounts">,
): NewRoomAccount {
  return { ...defaults.ROOM_ACCOUNT_DEFAULTS, ...account, roomIds: rooms };
}

export function accessPointFields(
  { mac: _mac, approved: _approved, profile, room = null, ...fields }: Entry<"accessPoints">,
  defaultProfile: string,
): AccessPointChanges {
  const inherited = { channel: null, secondChannel: null, width: null, txPower: null };
  return {
    ...defaults.ACCESS_POINT_DEFAULTS,
    ...fields,
    profileId: profile ?? defaultProfile,
    roomId: room,
    radios: perBand((band: Band) => ({ ...inherited, ...fields.radios?.[band] })),
  };
}
