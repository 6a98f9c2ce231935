// Puts a thing back to a whole earlier row, secrets included. This is how a change is reverted.
import { changesBetween } from "../shared/fingerprint.ts";
import type { NetworkEvent } from "./events.ts";
import type { AccessPoint, Settings } from "./model.ts";
import { editedRadios } from "./radio-overrides.ts";
import { type MAX_ROWS, requireSpace } from "./rules.ts";
import { changeSettings, setSync } from "./settings.ts";
import { defaultProfileId, type NetworkState, settingsOf, syncPausedSince } from "./state.ts";
import { checkWlan } from "./wlans.ts";
import { checkZone } from "./zones.ts";
import type { Zone } from "./kinds/zone.ts";
import type { Wlan } from "./kinds/wlan.ts";

const TABLES = {
  zone: ["zones", "Zone", "zones"],
  profile: ["profiles", "Profile", "profiles"],
  wlan: ["wlans", "Wlan", "WLANs"],
  room: ["rooms", "Room", "rooms"],
  "room-account": ["roomAccounts", "RoomAccount", "room accounts"],
} as const satisfies Record<string, [keyof NetworkState, string, keyof typeof MAX_ROWS]>;

export interface Restoration {
  kind: keyof typeof TABLES | "access-point" | "settings";
  id: string;
  /** Undefined deletes it. */
  row: object | undefined;
  /** For an AP that is listed again. */
  registrationId: string;
  /** The digest of a WLAN's key, if that may stand beside further keys. */
  barePsk?: string;
}

type WholeSettings = Settings & { syncEnabled: boolean; defaultProfileId: string };

/** The settings' row also holds the choices that belong to no other thing. */
export function rowOf(
  state: NetworkState,
  { kind, id }: Pick<Restoration, "kind" | "id">,
): object | undefined {
  if (kind === "access-point") return state.accessPoints.get(id);
  if (kind !== "settings") return state[TABLES[kind][0]].get(id);
  const syncEnabled = syncPausedSince(state) === null;
  return { ...settingsOf(state), syncEnabled, defaultProfileId: defaultProfileId(state) };
}

function restoreSettings(state: NetworkState, row: WholeSettings): NetworkEvent[] {
  const { syncEnabled, defaultProfileId: id, ...settings } = row;
  const events = [...changeSettings(state, settings), ...setSync(state, syncEnabled)];
  if (id !== defaultProfileId(state)) events.push({ type: "DefaultProfileChosen", data: { id } });
  return events;
}

/** Nothing that was granted to an AP before its deletion comes back with it. */
function restoreAccessPoint(
  state: NetworkState,
  row: AccessPoint,
  newRegistration: string,
): NetworkEvent[] {
  const { approval, radios: wanted, registrationId: _, autoApprovable: __, ...fields } = row;
  const { serial } = row;
  const current = state.accessPoints.get(serial);
  const radios = editedRadios(wanted);
  if (current) {
    // Auto-approve must not undo the undoing of an approval.
    const held = approval === "pending" && current.approval !== approval &&
      { autoApprovable: false };
    const changes = changesBetween(current, { ...fields, approval, radios, ...held });
    return changes ? [{ type: "AccessPointChanged", data: { serial, changes } }] : [];
  }
  requireSpace(state.accessPoints, "access points");
  const data = { ...fields, registrationId: newRegistration, autoApprovable: row.autoApprovable };
  return [
    { type: "AccessPointAdded", data },
    approval === "approved"
      ? { type: "AccessPointApproved", data: { serial, radios, automatic: false } }
      : { type: "AccessPointChanged", data: { serial, changes: { radios } } },
  ];
}

/** A row that is partly old and partly new may be one that no edit could make, so it is checked. */
export function restore(state: NetworkState, restoration: Restoration): NetworkEvent[] {
  const { kind, id, row, registrationId, barePsk } = restoration;
  if (kind === "settings") return restoreSettings(state, row as WholeSettings);
  if (kind === "access-point") {
    return row
      ? restoreAccessPoint(state, row as AccessPoint, registrationId)
      : [{ type: "AccessPointDeleted", data: { serial: id } }];
  }
  const [table, name, limit] = TABLES[kind];
  const current = rowOf(state, restoration);
  const event = (verb: string, data: object) => [{ type: name + verb, data } as NetworkEvent];
  if (!row) return event("Deleted", { id });
  if (kind === "zone") checkZone(row as Zone, "dfs");
  if (kind === "wlan") checkWlan(row as Wlan, (current ?? row) as Wlan, barePsk);
  if (!current) {
    requireSpace(state[table], limit);
    return event("Created", row);
  }
  const changes = changesBetween(current, row);
  return changes ? event("Changed", { id, changes }) : [];
}
