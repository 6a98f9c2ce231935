// The fields added since release 0.1.0. Until one is set, it must change no answer about a thing.
import { sameContent } from "../shared/fingerprint.ts";
import { DEFAULT_SETTINGS } from "./defaults.ts";
import { ADDED_FIELDS } from "./upcasters.ts";

function addedAfter(version: number, type: string): Record<string, unknown> {
  return Object.assign({}, ...ADDED_FIELDS[type]?.slice(version - 1) ?? []);
}

/** Release 0.1.0 ended its settings with `feed`. Later ones go after it. */
const settings = Object.entries(DEFAULT_SETTINGS);
const laterSettings = settings.slice(settings.findIndex(([name]) => name === "feed") + 1);

/** By kind, with the values that a row stored by that release has. */
const LATER_FIELDS: Partial<Record<string, Record<string, unknown>>> = {
  settings: Object.fromEntries(laterSettings),
  zone: addedAfter(2, "ZoneCreated"),
  profile: addedAfter(3, "ProfileCreated"),
  wlan: addedAfter(2, "WlanCreated"),
  room: addedAfter(1, "RoomCreated"),
  "room-account": addedAfter(1, "RoomAccountCreated"),
  "access-point": addedAfter(2, "AccessPointAdded"),
};

export function withoutUnsetLaterFields(kind: string, row: object): Record<string, unknown> {
  const later = LATER_FIELDS[kind] ?? {};
  return Object.fromEntries(
    Object.entries(row).filter(([name, value]) =>
      !(name in later && sameContent(value, later[name]))
    ),
  );
}
