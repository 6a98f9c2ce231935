import { PROFILE_FIELDS } from "./profile.ts";
import { ROOM_ACCOUNT_FIELDS } from "./room-account.ts";
import { WLAN_FIELDS } from "./wlan.ts";
import { ZONE_FIELDS } from "./zone.ts";

export const FIELD_TABLES = {
  zone: ZONE_FIELDS,
  profile: PROFILE_FIELDS,
  wlan: WLAN_FIELDS,
  "room-account": ROOM_ACCOUNT_FIELDS,
};
