import { z } from "zod";
import { found } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { Name } from "../shared/text.ts";
import type { NetworkEvent } from "./events.ts";
import { asSet } from "../shared/input-fields.ts";
import { requireSpace } from "./rules.ts";
import type { NetworkState } from "./state.ts";
import {
  type NewRoomAccount,
  ROOM_ACCOUNT_DEFAULTS,
  ROOM_ACCOUNT_FIELDS,
  type RoomAccount,
} from "./kinds/room-account.ts";
import { checkFields, editedRow } from "./kinds/field-table.ts";

export const NewRoom = z.strictObject({ name: Name });
export type NewRoom = z.infer<typeof NewRoom>;

export function createRoom(state: NetworkState, id: string, input: NewRoom): NetworkEvent[] {
  requireSpace(state.rooms, "rooms");
  return [{ type: "RoomCreated", data: { id, name: input.name } }];
}

export function changeRoom(
  state: NetworkState,
  id: string,
  wanted: Partial<NewRoom>,
): NetworkEvent[] {
  const changes = changesBetween(found(state.rooms, id, "room"), wanted);
  return changes ? [{ type: "RoomChanged", data: { id, changes } }] : [];
}

export function deleteRoom(state: NetworkState, id: string): NetworkEvent[] {
  found(state.rooms, id, "room");
  return [{ type: "RoomDeleted", data: { id } }];
}

function edited(current: RoomAccount, wanted: Partial<NewRoomAccount>): RoomAccount {
  const roomIds = wanted.roomIds && asSet(wanted.roomIds);
  const account = editedRow(ROOM_ACCOUNT_FIELDS, current, { ...wanted, roomIds });
  checkFields(ROOM_ACCOUNT_FIELDS, account);
  return account;
}

export function createRoomAccount(
  state: NetworkState,
  id: string,
  input: NewRoomAccount,
): NetworkEvent[] {
  requireSpace(state.roomAccounts, "room accounts");
  const account = edited({ id, name: input.name, ...ROOM_ACCOUNT_DEFAULTS }, input);
  return [{ type: "RoomAccountCreated", data: account }];
}

export function changeRoomAccount(
  state: NetworkState,
  id: string,
  wanted: Partial<NewRoomAccount>,
): NetworkEvent[] {
  const account = found(state.roomAccounts, id, "room account");
  const changes = changesBetween(account, edited(account, wanted));
  return changes ? [{ type: "RoomAccountChanged", data: { id, changes } }] : [];
}

export function deleteRoomAccount(state: NetworkState, id: string): NetworkEvent[] {
  found(state.roomAccounts, id, "room account");
  return [{ type: "RoomAccountDeleted", data: { id } }];
}
