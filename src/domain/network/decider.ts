import type { Decider } from "../decider.ts";
import * as accessPoints from "./access-points.ts";
import type { NetworkEvent } from "./events.ts";
import * as profiles from "./profiles.ts";
import { changeSettings, type SettingsChanges } from "./settings.ts";
import { evolve, initial, type NetworkState } from "./state.ts";
import * as wlans from "./wlans.ts";
import * as zones from "./zones.ts";

export type NetworkCommand =
  | { type: "CreateDefaults"; zoneId: string; profileId: string }
  | { type: "ChangeSettings"; changes: SettingsChanges }
  | { type: "CreateZone"; id: string; zone: zones.NewZone }
  | { type: "ChangeZone"; id: string; changes: Partial<zones.NewZone> }
  | { type: "DeleteZone"; id: string }
  | { type: "CreateProfile"; id: string; profile: profiles.NewProfile }
  | { type: "ChangeProfile"; id: string; changes: Partial<profiles.NewProfile> }
  | { type: "DeleteProfile"; id: string }
  | { type: "CreateWlan"; id: string; wlan: wlans.WlanInput }
  | { type: "ChangeWlan"; id: string; changes: Partial<wlans.WlanInput> }
  | { type: "DeleteWlan"; id: string }
  | { type: "AddAccessPoint"; registrationId: string; accessPoint: accessPoints.NewAccessPoint }
  | { type: "NoticeAccessPoint"; registrationId: string; serial: string }
  | { type: "ApproveAccessPoint" } & accessPoints.ApprovalInput
  | { type: "ChangeAccessPoint"; serial: string; changes: accessPoints.AccessPointChanges }
  | { type: "DeleteAccessPoint"; serial: string };

function decide(state: NetworkState, command: NetworkCommand): NetworkEvent[] {
  switch (command.type) {
    case "CreateDefaults":
      return profiles.createDefaults(state, command.zoneId, command.profileId);
    case "ChangeSettings":
      return changeSettings(state, command.changes);
    case "CreateZone":
      return zones.createZone(state, command.id, command.zone);
    case "ChangeZone":
      return zones.changeZone(state, command.id, command.changes);
    case "DeleteZone":
      return zones.deleteZone(state, command.id);
    case "CreateProfile":
      return profiles.createProfile(state, command.id, command.profile);
    case "ChangeProfile":
      return profiles.changeProfile(state, command.id, command.changes);
    case "DeleteProfile":
      return profiles.deleteProfile(state, command.id);
    case "CreateWlan":
      return wlans.createWlan(state, command.id, command.wlan);
    case "ChangeWlan":
      return wlans.changeWlan(state, command.id, command.changes);
    case "DeleteWlan":
      return wlans.deleteWlan(state, command.id);
    case "AddAccessPoint":
      return accessPoints.addAccessPoint(state, command.registrationId, command.accessPoint);
    case "NoticeAccessPoint":
      return accessPoints.noticeAccessPoint(state, command.registrationId, command.serial);
    case "ApproveAccessPoint":
      return accessPoints.approveAccessPoint(state, command);
    case "ChangeAccessPoint":
      return accessPoints.changeAccessPoint(state, command.serial, command.changes);
    case "DeleteAccessPoint":
      return accessPoints.deleteAccessPoint(state, command.serial);
  }
}

export const network = { initial, decide, evolve } satisfies Decider<
  NetworkState,
  NetworkCommand,
  NetworkEvent
>;
