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
  if ("serial" in data) return ["access-point", data.serial];
  if (!("id" in data)) return ["settings", ""];
  if (type.includes("Profile")) return ["profile", data.id];
  if (type.startsWith("RoomAccount")) return ["room-account", data.id];
  return [type.startsWith("Room") ? "room" : type.startsWith("Zone") ? "zone" : "wlan", data.id];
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
