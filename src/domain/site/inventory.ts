import { z } from "zod";
import { NewAccessPoint } from "../network/access-points.ts";
import type { Change } from "../network/changes.ts";
import { lookupsOf, nameKey } from "../network/lookups.ts";
import type { NetworkState } from "../network/state.ts";
import { Name } from "../shared/text.ts";
import type { Plan } from "./site-plan.ts";

/** A field that is absent stays as it is. */
export const InventoryItem = NewAccessPoint.pick({ mac: true, name: true, location: true })
  .extend({ profile: Name.optional(), room: Name.optional() });

export interface InventoryRow extends z.infer<typeof InventoryItem> {
  /** As a spreadsheet numbers it. */
  row: number;
}

/** Rooms are made as they are met. A profile must exist, since a typo would leave APs silent. */
export function planInventory(
  state: NetworkState,
  rows: InventoryRow[],
  { approve }: { approve: boolean },
): Plan {
  const kind = "access-point";
  const steps: [row: number, change: Change][] = [];
  const roomsNamed = lookupsOf(state).named.rooms;
  const newRooms = new Set<string>();
  for (const { row, mac, profile: profileId, room: roomId, ...rest } of rows) {
    if (roomId && roomsNamed(roomId).length === 0 && !newRooms.has(nameKey(roomId))) {
      newRooms.add(nameKey(roomId));
      steps.push([row, { action: "create", kind: "room", fields: { name: roomId } }]);
    }
    const fields = { ...rest, profileId, roomId };
    const approval = state.accessPoints.get(mac)?.approval;
    if (approval) steps.push([row, { action: "update", kind, id: mac, fields }]);
    else steps.push([row, { action: "create", kind, fields: { mac, ...fields } }]);
    if (approve && approval !== "approved") steps.push([row, { action: "approve", kind, id: mac }]);
  }
  return {
    changes: steps.map(([, change]) => change),
    locate: (index, field) =>
      [`row ${steps[index]![0]}`, field?.replace(/Id$/, "")].filter(Boolean).join(", "),
  };
}
