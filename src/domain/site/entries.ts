// An entry describes its thing whole: a field that is left out goes back to its default. Only
// secrets, a profile's zone and whether a radio is on stay as they are.
import { type Band, perBand } from "../shared/band.ts";
import type { AccessPointChanges } from "../network/access-points.ts";
import * as defaults from "../network/defaults.ts";
import { RADIUS_ROLES } from "../network/model.ts";
import type { Entry } from "./site.ts";
import { type NewZone, ZONE_DEFAULTS, ZONE_FIELDS } from "../network/kinds/zone.ts";
import { type NewProfile, PROFILE_DEFAULTS, PROFILE_FIELDS } from "../network/kinds/profile.ts";
import { type NewRoomAccount, ROOM_ACCOUNT_DEFAULTS } from "../network/kinds/room-account.ts";
import { type NewWlan, WLAN_DEFAULTS, WLAN_FIELDS } from "../network/kinds/wlan.ts";
import { editedRow } from "../network/kinds/field-table.ts";

export function zoneFields({ id: _, ...zone }: Entry<"zones">): NewZone {
  return editedRow(ZONE_FIELDS, { ...ZONE_DEFAULTS, name: zone.name }, zone);
}

export function profileFields({ id: _, zone, ...profile }: Entry<"profiles">): NewProfile {
  return editedRow(
    PROFILE_FIELDS,
    { ...PROFILE_DEFAULTS, name: profile.name, zoneId: zone },
    profile,
  );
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
  const { psk: _psk, roamingKey: _key, ...rest } = WLAN_DEFAULTS;
  const { ssid, encryption } = wlan;
  return {
    ...editedRow(WLAN_FIELDS, { ...rest, name: ssid, ssid, encryption, psks: [] }, wlan),
    radius: radius ? wholeRadius(radius) : null,
    profileIds: profiles ?? [defaultProfile],
  };
}

export function roomAccountFields(
  { id: _, rooms = [], ...account }: Entry<"roomAccounts">,
): NewRoomAccount {
  return { ...ROOM_ACCOUNT_DEFAULTS, ...account, roomIds: rooms };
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
