import * as accessPoints from "./access-points.ts";
import type { NetworkEvent } from "./events.ts";
import * as profiles from "./profiles.ts";
import { type Restoration, restore } from "./restore.ts";
import * as rooms from "./rooms.ts";
import { changeSettings, setSync, type SettingsChanges } from "./settings.ts";
import type { NetworkState } from "./state.ts";
import * as wlans from "./wlans.ts";
import * as zones from "./zones.ts";
import type { WlanInput } from "./kinds/wlan.ts";
import type { NewZone } from "./kinds/zone.ts";
import type { NewProfile } from "./kinds/profile.ts";
import type { NewRoomAccount } from "./kinds/room-account.ts";

export type NetworkEdit =
  | { type: "CreateDefaults"; zoneId: string; profileId: string }
  | { type: "ChangeSettings"; changes: SettingsChanges }
  | { type: "SetSync"; enabled: boolean }
  | { type: "CreateZone"; id: string; zone: NewZone }
  | { type: "ChangeZone"; id: string; changes: Partial<NewZone> }
  | { type: "DeleteZone"; id: string }
  | { type: "CreateProfile"; id: string; profile: NewProfile }
  | { type: "ChangeProfile"; id: string; changes: Partial<NewProfile> }
  | { type: "DeleteProfile"; id: string }
  | { type: "CreateWlan"; id: string; wlan: WlanInput }
  | { type: "ChangeWlan"; id: string; changes: Partial<WlanInput> }
  | { type: "DeleteWlan"; id: string }
  | { type: "CreateRoom"; id: string; room: rooms.NewRoom }
  | { type: "ChangeRoom"; id: string; changes: Partial<rooms.NewRoom> }
  | { type: "DeleteRoom"; id: string }
  | { type: "CreateRoomAccount"; id: string; account: NewRoomAccount }
  | { type: "ChangeRoomAccount"; id: string; changes: Partial<NewRoomAccount> }
  | { type: "DeleteRoomAccount"; id: string }
  | { type: "AddAccessPoint"; registrationId: string; accessPoint: accessPoints.NewAccessPoint }
  | { type: "NoticeAccessPoint" | "ImportAccessPoint"; registrationId: string; serial: string }
  | { type: "ApproveAccessPoint" } & accessPoints.ApprovalInput
  | { type: "ChangeAccessPoint"; serial: string; changes: accessPoints.AccessPointChanges }
  | { type: "DeleteAccessPoint"; serial: string }
  | { type: "Restore" } & Restoration;

/** Checks the edited thing alone. `Consistency` checks how it fits with the rest. */
export function decideEdit(state: NetworkState, command: NetworkEdit): NetworkEvent[] {
  switch (command.type) {
    case "CreateDefaults":
      return profiles.createDefaults(state, command.zoneId, command.profileId);
    case "ChangeSettings":
      return changeSettings(state, command.changes);
    case "SetSync":
      return setSync(state, command.enabled);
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
    case "CreateRoom":
      return rooms.createRoom(state, command.id, command.room);
    case "ChangeRoom":
      return rooms.changeRoom(state, command.id, command.changes);
    case "DeleteRoom":
      return rooms.deleteRoom(state, command.id);
    case "CreateRoomAccount":
      return rooms.createRoomAccount(state, command.id, command.account);
    case "ChangeRoomAccount":
      return rooms.changeRoomAccount(state, command.id, command.changes);
    case "DeleteRoomAccount":
      return rooms.deleteRoomAccount(state, command.id);
    case "AddAccessPoint":
      return accessPoints.addAccessPoint(state, command.registrationId, command.accessPoint);
    case "NoticeAccessPoint":
      return accessPoints.noticeAccessPoint(state, command.registrationId, command.serial);
    case "ImportAccessPoint":
      return accessPoints.importAccessPoint(state, command.registrationId, command.serial);
    case "ApproveAccessPoint":
      return accessPoints.approveAccessPoint(state, command);
    case "ChangeAccessPoint":
      return accessPoints.changeAccessPoint(state, command.serial, command.changes);
    case "DeleteAccessPoint":
      return accessPoints.deleteAccessPoint(state, command.serial);
    case "Restore":
      return restore(state, command);
  }
}
