import { z } from "zod";
import { sortedBy } from "../domain/decider.ts";
import { sameContent } from "../domain/fingerprint.ts";
import { KINDS } from "../domain/network/changes.ts";
import type { NetworkEvent } from "../domain/network/events.ts";
import { type Lookups, lookupsOf } from "../domain/network/lookups.ts";
import { defaultProfileId, type NetworkState, settingsOf } from "../domain/network/state.ts";
import { diff, Difference } from "./diff.ts";
import { expectedConfig } from "./expected-state/expected-config.ts";
import { monitoringOf } from "./expected-state/monitoring.ts";
import { requiredFirmware } from "./firmware/required.ts";
import type { Models } from "./models.ts";

export const Edited = z.object({
  action: z.enum(["create", "update", "delete"]),
  kind: z.enum(["settings", "access-point", ...Object.keys(KINDS) as (keyof typeof KINDS)[]]),
  id: z.string().nullable().describe("In a preview, what is created gets another when applied"),
  name: z.string().nullable(),
  diff: z.array(Difference).describe("References are shown by name"),
}).meta({ id: "Edited" });
export type Edited = z.infer<typeof Edited>;

export const AccessPointDiff = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  push: z.boolean().describe(
    "Whether its configuration changes, and not only its pings or firmware",
  ),
  diff: z.array(Difference),
  notes: z.array(z.string()).describe("Where it would newly get less than was asked for"),
}).meta({ id: "AccessPointDiff" });
export type AccessPointDiff = z.infer<typeof AccessPointDiff>;

type Kind = Edited["kind"];
type Subject = [kind: Kind, id: string];

function subjectOf({ type, data }: NetworkEvent): Subject {
  if ("serial" in data) return ["access-point", data.serial];
  if (!("id" in data)) return ["settings", ""];
  if (type.includes("Profile")) return ["profile", data.id];
  if (type.startsWith("RoomAccount")) return ["room-account", data.id];
  return [type.startsWith("Room") ? "room" : type.startsWith("Zone") ? "zone" : "wlan", data.id];
}

/** A thing as an operator thinks of it: with names for references, and no bookkeeping. */
function readable(network: NetworkState, [kind, id]: Subject): Record<string, unknown> | undefined {
  if (kind === "settings") return settingsOf(network);
  const row = network[kind === "access-point" ? "accessPoints" : KINDS[kind]].get(id);
  if (!row) return undefined;
  const { zones, profiles, rooms } = network;
  const tables = { zoneId: zones, profileId: profiles, roomId: rooms };
  const fields = Object.entries(row).flatMap(([field, value]): [string, unknown][] => {
    if (["id", "serial", "registrationId", "autoApprovable", "roamingKey"].includes(field)) {
      return [];
    }
    const table = tables[field.replace(/Ids$/, "Id") as keyof typeof tables];
    if (!table) return [[field, value]];
    const nameOf = (id: unknown): string | null => table.get(id as string)?.name ?? null;
    return [[field.replace("Id", ""), Array.isArray(value) ? value.map(nameOf) : nameOf(value)]];
  });
  if (kind === "profile") fields.push(["default", id === defaultProfileId(network)]);
  return Object.fromEntries(fields);
}

/** Each thing that these events touch, once, with its net change. */
export function editedBy(
  events: NetworkEvent[],
  before: NetworkState,
  after: NetworkState,
): Edited[] {
  const subjects = new Map(events.map(subjectOf).map((subject) => [subject.join(" "), subject]));
  return [...subjects.values()].flatMap((subject): Edited[] => {
    const [was, is] = [readable(before, subject), readable(after, subject)];
    if (!was && !is) return [];
    return [{
      action: !was ? "create" : is ? "update" : "delete",
      kind: subject[0],
      id: subject[1] || null,
      name: (is ?? was)!.name as string | undefined ?? null,
      diff: is ? diff(was ?? {}, is) : [],
    }];
  });
}

const DELETED_NOTE = "It is deleted: it is disconnected, and keeps what it runs";

function outcomeFor(models: Models, serial: string, lookups: Lookups) {
  const accessPoint = models.network.accessPoints.get(serial);
  const expected = expectedConfig(models, serial);
  const { testVlanId = null, pings = null } = accessPoint && expected
    ? monitoringOf(models.network, accessPoint, lookups)
    : {};
  const firmware = (expected && requiredFirmware(models, serial)?.image.fileName) ?? null;
  return { accessPoint, expected, monitoring: { testVlanId, pings, ...firmware && { firmware } } };
}

/** The approved APs whose expected state differs between two networks, by serial. */
export function affectedBy(models: Models, after: NetworkState): [string, () => AccessPointDiff][] {
  const future = { ...models, network: after };
  const [lookupsBefore, lookupsAfter] = [lookupsOf(models.network), lookupsOf(after)];
  const compare = (serial: string): (() => AccessPointDiff) | null => {
    const was = outcomeFor(models, serial, lookupsBefore);
    const { accessPoint, expected, monitoring } = outcomeFor(future, serial, lookupsAfter);
    if (!accessPoint || !expected) {
      const { name = null } = was.accessPoint ?? {};
      return was.expected &&
        (() => ({ serial, name, push: false, diff: [], notes: [DELETED_NOTE] }));
    }
    const push = was.expected?.fingerprint !== expected.fingerprint;
    if (!push && sameContent(was.monitoring, monitoring)) return null;
    return () => ({
      serial,
      name: accessPoint.name,
      push,
      diff: diff(
        { ...was.expected?.config, ...was.monitoring },
        { ...expected.config, ...monitoring },
      ),
      notes: expected.notes.filter((note) => !was.expected?.notes.includes(note)),
    });
  };
  const serials = new Set([...models.network.accessPoints.keys(), ...after.accessPoints.keys()]);
  // Only a page of diffs is ever shown, so the rest keep nothing and are never worked out.
  return sortedBy([...serials].filter(compare), (serial) => serial)
    .map((serial) => [serial, () => compare(serial)!()]);
}
