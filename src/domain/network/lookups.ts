import type { AccessPoint } from "./model.ts";
import type { NetworkState } from "./state.ts";
import type { Profile } from "./kinds/profile.ts";
import type { Wlan } from "./kinds/wlan.ts";
import type { RoomAccount } from "./kinds/room-account.ts";

export interface Named {
  id: string;
  name: string;
}

/** Finds rows by a key that is not their id. Nothing is indexed until it is first asked. */
function lookup<Row>(
  table: ReadonlyMap<string, Row>,
  keysOf: (row: Row) => (string | null)[],
): (key: string) => Row[] {
  let index: Map<string | null, Row[]> | undefined;
  return (wanted) => {
    if (!index) {
      index = new Map();
      for (const row of table.values()) {
        for (const key of keysOf(row)) index.get(key)?.push(row) ?? index.set(key, [row]);
      }
    }
    return index.get(wanted) ?? [];
  };
}

/** Names match in any case, and however their accents and spaces are encoded. */
export function nameKey(name: string): string {
  return name.normalize().toLowerCase().replace(/\s/g, " ");
}

function byName<Row extends Named>(table: ReadonlyMap<string, Row>): (name: string) => Row[] {
  const find = lookup(table, ({ name }) => [nameKey(name)]);
  return (name) => find(nameKey(name));
}

export const NOUNS = {
  zones: "zone",
  profiles: "profile",
  wlans: "WLAN",
  rooms: "room",
  roomAccounts: "room account",
} as const;
export type NamedTable = keyof typeof NOUNS;

export interface Lookups {
  named: Record<NamedTable, (name: string) => Named[]>;
  profilesInZone(id: string): Profile[];
  wlansInProfile(id: string): Wlan[];
  accessPointsInProfile(id: string): AccessPoint[];
  accessPointsInRoom(id: string): AccessPoint[];
  accountsOfRoom(id: string): RoomAccount[];
}

/** Valid until the state next changes. */
export function lookupsOf(state: NetworkState): Lookups {
  return {
    named: {
      zones: byName(state.zones),
      profiles: byName(state.profiles),
      wlans: byName(state.wlans),
      rooms: byName(state.rooms),
      roomAccounts: byName(state.roomAccounts),
    },
    profilesInZone: lookup(state.profiles, ({ zoneId }) => [zoneId]),
    wlansInProfile: lookup(state.wlans, ({ profileIds }) => profileIds),
    accessPointsInProfile: lookup(state.accessPoints, ({ profileId }) => [profileId]),
    accessPointsInRoom: lookup(state.accessPoints, ({ roomId }) => [roomId]),
    accountsOfRoom: lookup(state.roomAccounts, ({ roomIds }) => roomIds),
  };
}
