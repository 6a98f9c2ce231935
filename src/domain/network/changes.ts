// A change set as operators write it.
import { z } from "zod";
import { invalid, Refusal } from "../shared/errors.ts";
import { Serial } from "../shared/serial.ts";
import { quoted } from "../shared/text.ts";
import { AccessPointChanges, NewAccessPoint } from "./access-points.ts";
import { forEachEdit } from "./change-set.ts";
import { Reference } from "../shared/input-fields.ts";
import { lookupsOf, type NamedTable, nameKey, NOUNS } from "./lookups.ts";
import { NewRoom } from "./rooms.ts";
import { SettingsChanges } from "./settings.ts";
import type { NetworkState } from "./state.ts";
import { NewZone } from "./kinds/zone.ts";
import { NewProfile } from "./kinds/profile.ts";
import { NewRoomAccount } from "./kinds/room-account.ts";
import { NewWlan } from "./kinds/wlan.ts";

export const KINDS = {
  zone: "zones",
  profile: "profiles",
  wlan: "wlans",
  room: "rooms",
  "room-account": "roomAccounts",
} as const satisfies Record<string, NamedTable>;
export type NamedKind = keyof typeof KINDS;

const ifMatch = z.string().max(200).optional().describe("The thing's `etag`, as it was read");

function actionsOn<Kind extends string, Create extends z.ZodType, Update extends z.ZodType>(
  name: Kind,
  create: Create,
  update: Update,
  id: z.ZodType<string>,
) {
  const kind = z.literal(name);
  return [
    z.strictObject({ action: z.literal("create"), kind, fields: create }),
    z.strictObject({ action: z.literal("update"), kind, id, fields: update, ifMatch }),
    z.strictObject({ action: z.literal("delete"), kind, id, ifMatch }),
  ] as const;
}

const ACTION_RULE = "must be create, update or delete; for an access point also approve";

function changesTo<Kind extends NamedKind, Shape extends z.ZodRawShape>(
  kind: Kind,
  input: z.ZodObject<Shape, z.core.$strict>,
) {
  const id = Reference.describe("Its id or name");
  return z.discriminatedUnion("action", actionsOn(kind, input, input.partial(), id), ACTION_RULE);
}

export const Change = z.discriminatedUnion("kind", [
  changesTo("zone", NewZone),
  changesTo("profile", NewProfile),
  changesTo("wlan", NewWlan),
  changesTo("room", NewRoom),
  changesTo("room-account", NewRoomAccount),
  z.discriminatedUnion("action", [
    ...actionsOn("access-point", NewAccessPoint, AccessPointChanges, Serial),
    z.strictObject({
      action: z.literal("approve"),
      kind: z.literal("access-point"),
      id: Serial,
      ifMatch,
    }),
  ], ACTION_RULE),
  z.strictObject({
    action: z.literal("update"),
    kind: z.literal("settings"),
    fields: SettingsChanges,
    ifMatch,
  }),
], `must be ${Object.keys(KINDS).join(", ")}, access-point or settings`);

/** A site file may say which id a new thing is to have. */
export type Change = z.infer<typeof Change> & { id?: string };

/** Every id in it is a real one, also that of what it creates. */
export type ResolvedChange = Change & { id: string };

const REFERENCES: Record<string, NamedTable> = {
  zoneId: "zones",
  profileId: "profiles",
  profileIds: "profiles",
  wlanIds: "wlans",
  roomId: "rooms",
  roomIds: "rooms",
};

function isNamed(kind: string): kind is NamedKind {
  return kind in KINDS;
}

/** Finds things by id or name. A name that the set gives hides the one that a thing has now. */
function resolver(state: NetworkState, changes: ResolvedChange[]) {
  const { named } = lookupsOf(state);
  const given = new Map<string, string[]>();
  const existing = (table: NamedTable, reference: string): string[] =>
    state[table].has(reference) ? [reference] : named[table](reference).map(({ id }) => id);
  const created = new Set<string>();

  for (const change of changes) {
    if (!isNamed(change.kind) || change.action === "delete" || !("fields" in change)) continue;
    const { name, ssid } = change.fields as { name?: string; ssid?: string };
    const isNew = change.action === "create";
    const label = name ?? (isNew ? ssid : undefined);
    if (isNew) created.add(change.id);
    if (label === undefined) continue;
    const key = `${KINDS[change.kind]} ${nameKey(label)}`;
    const ids = isNew ? [change.id] : existing(KINDS[change.kind], change.id);
    given.set(key, [...new Set([...given.get(key) ?? [], ...ids])]);
  }

  return (table: NamedTable, reference: string, field: string): string => {
    if (state[table].has(reference) || created.has(reference)) return reference;
    const now = existing(table, reference);
    const later = given.get(`${table} ${nameKey(reference)}`);
    // The thing that a change acts on is named as it is now.
    const [id, ...others] = field === "id" && now.length > 0 ? now : later?.length ? later : now;
    const message = `There is no ${NOUNS[table]} ${quoted(reference)}`;
    if (id === undefined) throw invalid(field, message);
    // Any other kind is refused later, for having a name twice.
    if (others.length === 0 || table !== "wlans") return id;
    throw new Refusal("conflict", `Several WLANs are named ${quoted(reference)}; give an id`, {
      field,
    });
  };
}

/** Gives ids to what is created, and swaps each name that stands for an id. */
export function resolveNames(
  state: NetworkState,
  changes: Change[],
  newId: () => string,
): ResolvedChange[] {
  const identified = changes.map((change) => ({ ...change, id: change.id ?? newId() }));
  const idOf = resolver(state, identified);
  return forEachEdit(identified, (change) => {
    const { kind, action } = change;
    const id = isNamed(kind) && action !== "create"
      ? idOf(KINDS[kind], change.id, "id")
      : change.id;
    if (!("fields" in change)) return { ...change, id };
    const fields = Object.entries(change.fields).map(([field, value]: [string, unknown]) => {
      const table = REFERENCES[field];
      if (!table || value === null || value === undefined) return [field, value];
      const resolve = (reference: unknown): string => idOf(table, reference as string, field);
      return [field, Array.isArray(value) ? value.map(resolve) : resolve(value)];
    });
    return { ...change, id, fields: Object.fromEntries(fields) };
  });
}
