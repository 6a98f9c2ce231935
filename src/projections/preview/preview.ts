import { z } from "zod";
import { sortedBy } from "../../domain/shared/decider.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import { type Lookups, lookupsOf } from "../../domain/network/lookups.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import { diff, Difference } from "../shared/diff.ts";
import { type ExpectedConfig, expectedConfig } from "../expected-state/expected-config.ts";
import { monitoringOf } from "../expected-state/monitoring.ts";
import { requiredFirmware } from "../firmware/required.ts";
import type { Models } from "../models/models.ts";
import { NetworkKind, readableThing, thingOf } from "../network/things.ts";

export const Edited = z.object({
  action: z.enum(["create", "update", "delete"]),
  kind: NetworkKind,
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

/** Each thing that these events touch, once, with its net change. */
export function editedBy(
  events: NetworkEvent[],
  before: NetworkState,
  after: NetworkState,
): Edited[] {
  const subjects = new Map(events.map(thingOf).map((subject) => [subject.join(" "), subject]));
  return [...subjects.values()].flatMap((subject): Edited[] => {
    const was = readableThing(before, subject);
    const is = readableThing(after, subject);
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
const PENDING_NOTE = "It is pending again: it keeps what it runs, and is sent nothing more";

function newNotes(was: ExpectedConfig | null, is: ExpectedConfig): string[] {
  const known = was ? [...was.notes, ...was.boardNotes] : [];
  return [...is.notes, ...is.boardNotes].filter((note) => !known.includes(note));
}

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
  return affectedBetween(models, { ...models, network: after });
}

export function affectedBetween(models: Models, future: Models): [string, () => AccessPointDiff][] {
  const after = future.network;
  const lookupsBefore = lookupsOf(models.network);
  const lookupsAfter = lookupsOf(after);
  const compare = (serial: string): (() => AccessPointDiff) | null => {
    const was = outcomeFor(models, serial, lookupsBefore);
    const { accessPoint, expected, monitoring } = outcomeFor(future, serial, lookupsAfter);
    if (!accessPoint || !expected) {
      const { name = null } = was.accessPoint ?? {};
      return was.expected &&
        (() => ({
          serial,
          name,
          push: false,
          diff: [],
          notes: [accessPoint ? PENDING_NOTE : DELETED_NOTE],
        }));
    }
    const push = was.expected?.fingerprint !== expected.fingerprint;
    // Some edits push nothing and still need a warning, such as turning the agent off.
    const isNoted = newNotes(was.expected, expected).length > 0;
    if (!push && !isNoted && sameContent(was.monitoring, monitoring)) return null;
    return () => ({
      serial,
      name: accessPoint.name,
      push,
      diff: diff(
        { ...was.expected?.config, ...was.monitoring },
        { ...expected.config, ...monitoring },
      ),
      notes: newNotes(was.expected, expected),
    });
  };
  const serials = new Set([...models.network.accessPoints.keys(), ...after.accessPoints.keys()]);
  // Only a page of diffs is ever shown, so the rest keep nothing and are never worked out.
  return sortedBy([...serials].filter(compare), (serial) => serial)
    .map((serial) => [serial, () => compare(serial)!()]);
}
