import { z } from "zod";
import { type EventOf, typesOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";
import { AccessPoint, RadioSettings, Room, Settings } from "./model.ts";
import { Zone } from "./kinds/zone.ts";
import { Profile } from "./kinds/profile.ts";
import { Wlan } from "./kinds/wlan.ts";
import { RoomAccount } from "./kinds/room-account.ts";

const id = z.string();
const serial = z.string();

/** No room or room account shows in a configuration. */
const roomEvents = {
  RoomCreated: Room,
  RoomChanged: z.object({ id, changes: Room.partial() }),
  RoomDeleted: z.object({ id }),
  RoomAccountCreated: RoomAccount,
  RoomAccountChanged: z.object({ id, changes: RoomAccount.partial() }),
  RoomAccountDeleted: z.object({ id }),
};
export const ROOM_EVENTS = typesOf(roomEvents);

export const networkEvents = {
  /** Heads the `events` that follow it in the same append. They take effect together. */
  ChangeSetApplied: z.object({
    events: z.int(),
    comment: z.string().nullable(),
    /** The correlation id of the change that it undoes. */
    reverts: z.string().optional(),
  }),
  SyncPaused: z.object({}),
  SyncEnabled: z.object({}),
  SettingsChanged: z.object({ changes: Settings.partial() }),
  ZoneCreated: Zone,
  ZoneChanged: z.object({ id, changes: Zone.partial() }),
  ZoneDeleted: z.object({ id }),
  ProfileCreated: Profile,
  ProfileChanged: z.object({ id, changes: Profile.partial() }),
  ProfileDeleted: z.object({ id }),
  DefaultProfileChosen: z.object({ id }),
  WlanCreated: Wlan,
  WlanChanged: z.object({ id, changes: Wlan.partial() }),
  WlanDeleted: z.object({ id }),
  ...roomEvents,
  AccessPointAdded: AccessPoint.omit({ approval: true, radios: true }),
  AccessPointApproved: z.object({ serial, radios: RadioSettings, automatic: z.boolean() }),
  AccessPointChanged: z.object({ serial, changes: AccessPoint.partial() }),
  AccessPointDeleted: z.object({ serial }),
  RootPasswordAssigned: z.object({ serial, password: Sealed }),
};

export type NetworkEvent = EventOf<typeof networkEvents>;
