import { addedFields } from "./kinds/field-table.ts";
import { PROFILE_FIELDS } from "./kinds/profile.ts";
import { ROOM_ACCOUNT_FIELDS } from "./kinds/room-account.ts";
import { WLAN_FIELDS } from "./kinds/wlan.ts";
import { ZONE_FIELDS } from "./kinds/zone.ts";

/**
 * The fields that each version of an event added to the one before. The values are those that an
 * older event implies.
 */
export const ADDED_FIELDS: Partial<Record<string, object[]>> = {
  ZoneCreated: addedFields(ZONE_FIELDS),
  ProfileCreated: addedFields(PROFILE_FIELDS),
  WlanCreated: addedFields(WLAN_FIELDS),
  RoomAccountCreated: addedFields(ROOM_ACCOUNT_FIELDS),
  AccessPointAdded: [{ location: null, roomId: null, greEndpoint: null, leds: null }],
};

export const networkUpcasters = Object.fromEntries(
  Object.entries(ADDED_FIELDS).map(([type, versions = []]) => [
    type,
    versions.map((fields) => (data: unknown): unknown => ({ ...data as object, ...fields })),
  ]),
);
