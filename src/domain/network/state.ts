import { emptyTables, type Tables, updateRow } from "../decider.ts";
import type { Sealed } from "../secret.ts";
import type { NetworkEvent } from "./events.ts";
import type { AccessPoint, Profile, Settings, Wlan, Zone } from "./model.ts";

export interface NetworkState {
  settings: Map<string, Settings>;
  defaults: Map<string, string>;
  zones: Map<string, Zone>;
  profiles: Map<string, Profile>;
  wlans: Map<string, Wlan>;
  accessPoints: Map<string, AccessPoint>;
  /** When each AP that is no longer listed was deleted. */
  deletedAccessPoints: Map<string, string>;
  /** Outlives deletion, because the AP keeps the password. */
  rootPasswords: Map<string, Sealed>;
}

const DEFAULT_SETTINGS: Settings = {
  autoApprove: false,
  defaultRadioStatus: { "2G": "disabled", "5G": "disabled", "6G": "disabled" },
  messageRetentionDays: 3,
};

export function initial(tables: Tables = emptyTables): NetworkState {
  return {
    settings: tables("settings"),
    defaults: tables("defaults"),
    zones: tables("zones"),
    profiles: tables("profiles"),
    wlans: tables("wlans"),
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

export function evolve(state: NetworkState, event: NetworkEvent, time: string): NetworkState {
  const { type, data } = event;
  switch (type) {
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
