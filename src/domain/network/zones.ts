import { found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import type { NetworkEvent } from "./events.ts";
import { requireSpace } from "./rules.ts";
import type { NetworkState } from "./state.ts";
import { type NewZone, type Zone, ZONE_DEFAULTS, ZONE_FIELDS } from "./kinds/zone.ts";
import { checkFields, editedRow } from "./kinds/field-table.ts";

function edited(current: Zone, wanted: Partial<NewZone>): Zone {
  const zone = editedRow(ZONE_FIELDS, current, wanted);
  checkZone(zone, wanted.channelWidth?.["5G"] ? "channelWidth.5G" : "dfs");
  return zone;
}

export function checkZone(zone: Zone, field: string): void {
  checkFields(ZONE_FIELDS, zone);
  if (!zone.dfs && zone.channelWidth["5G"] === 160) {
    throw invalid(field, "Every 160 MHz channel on 5G needs DFS: turn dfs on, or use 80 MHz");
  }
}

export function createZone(state: NetworkState, id: string, input: NewZone): NetworkEvent[] {
  requireSpace(state.zones, "zones");
  return [{ type: "ZoneCreated", data: edited({ id, name: input.name, ...ZONE_DEFAULTS }, input) }];
}

export function changeZone(
  state: NetworkState,
  id: string,
  wanted: Partial<NewZone>,
): NetworkEvent[] {
  const zone = found(state.zones, id, "zone");
  const changes = changesBetween(zone, edited(zone, wanted));
  return changes ? [{ type: "ZoneChanged", data: { id, changes } }] : [];
}

export function deleteZone(state: NetworkState, id: string): NetworkEvent[] {
  found(state.zones, id, "zone");
  return [{ type: "ZoneDeleted", data: { id } }];
}
