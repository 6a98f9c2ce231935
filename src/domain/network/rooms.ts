import { z } from "zod";
import { found } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { patched } from "../shared/json.ts";
import { Name } from "../shared/text.ts";
import { ROOM_ACCOUNT_DEFAULTS } from "./defaults.ts";
import type { NetworkEvent } from "./events.ts";
import { asSet, Reference, Vlan } from "../shared/input-fields.ts";
import type { RoomAccount } from "./model.ts";
import { requireSpace } from "./rules.ts";
import type { NetworkState } from "./state.ts";

export const NewRoom = z.strictObject({ name: Name });
export type NewRoom = z.infer<typeof NewRoom>;

export const NewRoomAccount = z.strictObject({
  name: Name,
  roomIds: z.array(Reference).max(1_000).optional(),
  vlan: Vlan.nullable().optional().describe("The VLAN assigned to the account"),
  gre: z.boolean().optional()
    .describe("Whether the gateway serves that VLAN inside GRE. Defaults to false"),
});
export type NewRoomAccount = z.infer<typeof NewRoomAccount>;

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
  return patched(current, { ...wanted, roomIds: wanted.roomIds && asSet(wanted.roomIds) });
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
