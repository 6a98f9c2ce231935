// The things that the network's events are about, as operators think of them.
import { z } from "zod";
import { KINDS } from "../../domain/network/changes.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import {
  defaultProfileId,
  type NetworkState,
  settingsOf,
  syncPausedSince,
} from "../../domain/network/state.ts";

export const NetworkKind = z.enum([
  "settings",
  "access-point",
  ...Object.keys(KINDS) as (keyof typeof KINDS)[],
]);
export type NetworkKind = z.infer<typeof NetworkKind>;

export type NetworkThing = [kind: NetworkKind, id: string];

const BOOKKEEPING = ["id", "serial", "registrationId", "autoApprovable", "roamingKey"];

export function thingOf({ type, data }: NetworkEvent): NetworkThing {
  switch (type) {
    case "ChangeSetApplied":
    case "SyncPaused":
    case "SyncEnabled":
    case "SettingsChanged":
      return ["settings", ""];
    case "ZoneCreated":
    case "ZoneChanged":
    case "ZoneDeleted":
      return ["zone", data.id];
    case "ProfileCreated":
    case "ProfileChanged":
    case "ProfileDeleted":
    case "DefaultProfileChosen":
      return ["profile", data.id];
    case "WlanCreated":
    case "WlanChanged":
    case "WlanDeleted":
      return ["wlan", data.id];
    case "RoomCreated":
    case "RoomChanged":
    case "RoomDeleted":
      return ["room", data.id];
    case "RoomAccountCreated":
    case "RoomAccountChanged":
    case "RoomAccountDeleted":
      return ["room-account", data.id];
    case "AccessPointAdded":
    case "AccessPointApproved":
    case "AccessPointChanged":
    case "AccessPointDeleted":
    case "RootPasswordAssigned":
      return ["access-point", data.serial];
    default:
      throw new Error(`${type satisfies never} is not an event of the network`);
  }
}

export function tableOf(
  network: NetworkState,
  kind: Exclude<NetworkKind, "settings">,
): ReadonlyMap<string, object> {
  return network[kind === "access-point" ? "accessPoints" : KINDS[kind]];
}

/** With names for references, and no bookkeeping. */
export function readableThing(
  network: NetworkState,
  [kind, id]: NetworkThing,
): Record<string, unknown> | undefined {
  if (kind === "settings") {
    return { ...settingsOf(network), syncEnabled: syncPausedSince(network) === null };
  }
  const row = tableOf(network, kind).get(id);
  if (!row) return undefined;
  const { zones, profiles, rooms } = network;
  const tables = { zoneId: zones, profileId: profiles, roomId: rooms };
  const fields = Object.entries(row).flatMap(([field, value]): [string, unknown][] => {
    if (BOOKKEEPING.includes(field)) return [];
    const table = tables[field.replace(/Ids$/, "Id") as keyof typeof tables];
    if (!table) return [[field, value]];
    const nameOf = (id: unknown): string | null => table.get(id as string)?.name ?? null;
    return [[field.replace("Id", ""), Array.isArray(value) ? value.map(nameOf) : nameOf(value)]];
  });
  if (kind === "profile") fields.push(["default", id === defaultProfileId(network)]);
  return Object.fromEntries(fields);
}
