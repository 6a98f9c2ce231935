import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import { found } from "../shared/errors.ts";
import type { Sealed } from "../shared/secret.ts";
import { DEFAULT_SETTINGS } from "./defaults.ts";
import type { NetworkEvent } from "./events.ts";
import type { AccessPoint, Room, Settings } from "./model.ts";
import type { Zone } from "./kinds/zone.ts";
import type { Profile } from "./kinds/profile.ts";
import type { Wlan } from "./kinds/wlan.ts";
import type { RoomAccount } from "./kinds/room-account.ts";

export interface NetworkState {
  settings: Map<string, Settings>;
  defaults: Map<string, string>;
  /** Since when each thing that can be paused has been. */
  pauses: Map<string, string>;
  zones: Map<string, Zone>;
  profiles: Map<string, Profile>;
  wlans: Map<string, Wlan>;
  rooms: Map<string, Room>;
  roomAccounts: Map<string, RoomAccount>;
  accessPoints: Map<string, AccessPoint>;
  /** When each AP that is no longer listed was deleted. */
  deletedAccessPoints: Map<string, string>;
  /** Outlives deletion, because the AP keeps the password. */
  rootPasswords: Map<string, Sealed>;
}

export function initial(tables: Tables = emptyTables): NetworkState {
  return {
    settings: tables("settings"),
    defaults: tables("defaults"),
    pauses: tables("pauses"),
    zones: tables("zones"),
    profiles: tables("profiles"),
    wlans: tables("wlans"),
    rooms: tables("rooms"),
    roomAccounts: tables("room-accounts"),
    accessPoints: tables("access-points"),
    deletedAccessPoints: tables("deleted-access-points"),
    rootPasswords: tables("root-passwords"),
  };
}

export function settingsOf(state: NetworkState): Settings {
  return state.settings.get("current") ?? DEFAULT_SETTINGS;
}

export function defaultProfileId(state: NetworkState): string {
  return state.defaults.get("profile") ?? "";
}

/** For reading an AP's history, which outlives its deletion. */
export function requireEverListed(state: NetworkState, serial: string): void {
  if (!state.deletedAccessPoints.has(serial)) found(state.accessPoints, serial, "access point");
}

export function syncPausedSince(state: NetworkState): string | null {
  return state.pauses.get("sync") ?? null;
}

export function evolve(state: NetworkState, event: NetworkEvent, time: string): NetworkState {
  const { type, data } = event;
  switch (type) {
    case "ChangeSetApplied":
      break;
    case "SyncPaused":
      state.pauses.set("sync", time);
      break;
    case "SyncEnabled":
      state.pauses.delete("sync");
      break;
    case "SettingsChanged":
      state.settings.set("current", { ...settingsOf(state), ...data.changes });
      break;
    case "ZoneCreated":
      state.zones.set(data.id, data);
      break;
    case "ZoneChanged":
      updateRow(state.zones, data.id, data.changes);
      break;
    case "ZoneDeleted":
      state.zones.delete(data.id);
      break;
    case "ProfileCreated":
      state.profiles.set(data.id, data);
      break;
    case "ProfileChanged":
      updateRow(state.profiles, data.id, data.changes);
      break;
    case "ProfileDeleted":
      state.profiles.delete(data.id);
      break;
    case "DefaultProfileChosen":
      state.defaults.set("profile", data.id);
      break;
    case "WlanCreated":
      state.wlans.set(data.id, data);
      break;
    case "WlanChanged":
      updateRow(state.wlans, data.id, data.changes);
      break;
    case "WlanDeleted":
      state.wlans.delete(data.id);
      break;
    case "RoomCreated":
      state.rooms.set(data.id, data);
      break;
    case "RoomChanged":
      updateRow(state.rooms, data.id, data.changes);
      break;
    case "RoomDeleted":
      state.rooms.delete(data.id);
      break;
    case "RoomAccountCreated":
      state.roomAccounts.set(data.id, data);
      break;
    case "RoomAccountChanged":
      updateRow(state.roomAccounts, data.id, data.changes);
      break;
    case "RoomAccountDeleted":
      state.roomAccounts.delete(data.id);
      break;
    case "AccessPointAdded":
      state.accessPoints.set(data.serial, { ...data, approval: "pending", radios: {} });
      state.deletedAccessPoints.delete(data.serial);
      break;
    case "AccessPointApproved":
      updateRow(state.accessPoints, data.serial, { approval: "approved", radios: data.radios });
      break;
    case "AccessPointChanged":
      updateRow(state.accessPoints, data.serial, data.changes);
      break;
    case "AccessPointDeleted":
      state.accessPoints.delete(data.serial);
      state.deletedAccessPoints.set(data.serial, time);
      break;
    case "RootPasswordAssigned":
      state.rootPasswords.set(data.serial, data.password);
      break;
    default:
      data satisfies never;
  }
  return state;
}
