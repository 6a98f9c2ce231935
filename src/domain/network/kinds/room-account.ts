// A guest's or tenant's account, as opposed to an operator's.
import { z } from "zod";
import { Reference, Vlan } from "../../shared/input-fields.ts";
import { NAME_FIELD } from "./common-fields.ts";
import { defaultsOf, field, inputSchema, storedSchema } from "./field-table.ts";

export const ROOM_ACCOUNT_FIELDS = {
  name: NAME_FIELD,
  roomIds: field(z.array(z.string()), {
    input: z.array(Reference).max(1_000),
    default: [],
    added: "first",
    editor: "own",
  }),
  vlan: field(z.int().nullable(), {
    input: Vlan.nullable(),
    default: null,
    added: "first",
    help: "The VLAN assigned to the account, from 1 to 4050",
    editor: { kind: "number", label: "VLAN", flag: "--vlan <id>", none: "none", span: "half" },
  }),
  gre: field(z.boolean(), {
    input: z.boolean(),
    default: false,
    added: "first",
    editor: { kind: "toggle", label: "The gateway serves that VLAN inside GRE", flag: "--gre" },
  }),
};

export const RoomAccount = storedSchema(ROOM_ACCOUNT_FIELDS);
export type RoomAccount = z.infer<typeof RoomAccount>;

export const NewRoomAccount = inputSchema(ROOM_ACCOUNT_FIELDS);
export type NewRoomAccount = z.infer<typeof NewRoomAccount>;

export const ROOM_ACCOUNT_DEFAULTS = defaultsOf(ROOM_ACCOUNT_FIELDS);
