import { z } from "zod";
import { upcast } from "../../domain/catalogue.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { Fact, RecordedEvent } from "../../domain/shared/event.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { RefusedEdits, rehearse } from "../../domain/network/change-set.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import { type Restoration, rowOf } from "../../domain/network/restore.ts";
import { evolve, initial, type NetworkState } from "../../domain/network/state.ts";
import { masked } from "../../domain/shared/secret.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import { quoted } from "../../domain/shared/text.ts";
import { type Clash, undone } from "../../domain/shared/undo.ts";
import { networkEtagAt } from "../../projections/network/etags.ts";
import { EntryView, thingText } from "../../projections/history/entry-view.ts";
import { NetworkKind, thingOf } from "../../projections/network/things.ts";
import { wholeStream } from "../runtime/log-reading.ts";
import { bareKeyOf } from "../network/edits.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import type { HistorySearch } from "./search.ts";
import type { Wlan } from "../../domain/network/kinds/wlan.ts";

const MAX_CONFLICTS_SHOWN = 100;
const MAX_LATER_SHOWN = 3;

export const OnConflict = z.enum(["refuse", "keep", "overwrite"]);
export type OnConflict = z.infer<typeof OnConflict>;

export const Conflict = z.object({
  kind: NetworkKind,
  id: z.string().nullable(),
  path: z.string().nullable().describe("Null for the thing as a whole"),
  message: z.string(),
  overwritable: z.boolean().describe("False if going back would break a rule of the network"),
  wanted: z.unknown().describe("The value before the change, where a path is given"),
  current: z.unknown(),
  later: z.array(EntryView).describe("The last changes that stand in the way"),
}).meta({ id: "Conflict" });
export type Conflict = z.infer<typeof Conflict>;

type Subject = Pick<Restoration, "kind" | "id">;
type Row = object | undefined;
type RestoreEdit = Restoration & { type: "Restore" };
type Unnamed = Omit<Conflict, "later"> & { later: RecordedEvent[] };

interface Touched extends Subject {
  before: Row;
  after: Row;
  later: { event: RecordedEvent; before: Row; after: Row }[];
}

export interface RevertPlan {
  /** The correlation id. */
  change: string;
  edits: RestoreEdit[];
  conflicts: { total: number; blocking: number; items: Conflict[] };
  /** Of the network that it was made for. */
  etag: string;
}

function subjectOf(event: NetworkEvent): Subject {
  const [kind, id] = event.type === "DefaultProfileChosen"
    ? ["settings" as const, ""]
    : thingOf(event);
  return { kind, id };
}

const nameOf = (row: Row): string | undefined => (row as { name?: string } | undefined)?.name;

function textOf({ kind, id, before, after }: Touched): string {
  return thingText(kind, id, nameOf(after) ?? nameOf(before));
}

/** Replays the network, and notes what one change and those after it did to the things it touched. */
async function trace({ store }: Services, id: string) {
  const network = initial();
  const touched = new Map<string, Touched>();
  const later: RecordedEvent[] = [];
  let first: RecordedEvent | undefined;
  let revision = 0;
  for await (const stored of wholeStream(store, NETWORK_STREAM)) {
    const event = upcast(stored);
    const fact = event as Fact as NetworkEvent;
    const { correlationId, actor, time } = event.metadata;
    if (correlationId === id) first ??= event;
    // What the controller did in answer, such as an automatic approval, is a later change.
    const isPart = correlationId === id && sameContent(actor, first!.metadata.actor);
    const subject = subjectOf(fact);
    const key = `${subject.kind} ${subject.id}`;
    const before = first && rowOf(network, subject);
    evolve(network, fact, time);
    ({ revision } = event);
    if (!first || fact.type === "ChangeSetApplied") continue;
    const after = rowOf(network, subject);
    if (isPart) touched.set(key, { ...subject, before, later: [], ...touched.get(key), after });
    else touched.get(key)?.later.push({ event, before, after });
    if (!isPart) later.push(event);
  }
  if (!first) throw new Refusal("not-found", `No edit of the network has the id ${quoted(id)}`);
  if (first.revision === 0) {
    throw new Refusal("conflict", "The default zone and profile were made with the network");
  }
  return { network, touched: [...touched.values()], later, revision };
}

function clashConflict(thing: Touched, { path, before, current }: Clash): Unnamed {
  const at = (row: unknown): unknown =>
    path.reduce((value, name) => (value as Record<string, unknown> | null)?.[name], row);
  const later = thing.later.filter((edit) => !sameContent(at(edit.before), at(edit.after)));
  const field = path.join(".") || null;
  const what = field
    ? `${field} of ${textOf(thing)} was changed again`
    : `${textOf(thing)} was ${
      !current ? "deleted" : thing.after ? "changed" : "added again"
    } since`;
  return {
    kind: thing.kind,
    id: thing.id || null,
    path: field,
    message: what,
    overwritable: true,
    wanted: field && masked(before ?? null),
    current: field && masked(current ?? null),
    later: later.map(({ event }) => event),
  };
}

/** A later change is in the way if it refers to the thing, the thing to it, or it took the name. */
function ruleConflict(edit: RestoreEdit, reason: string, later: RecordedEvent[]): Unnamed {
  const own = JSON.stringify(edit.row ?? null);
  const name = nameOf(edit.row);
  const related = later.filter((event) => {
    const text = JSON.stringify(event.data);
    const { id } = subjectOf(event as Fact as NetworkEvent);
    return (edit.id && text.includes(edit.id)) || (id && own.includes(id)) ||
      (name && text.toLowerCase().includes(`"name":${JSON.stringify(name.toLowerCase())}`));
  });
  const { kind, id } = edit;
  const whole = { path: null, wanted: null, current: null };
  return { kind, id: id || null, ...whole, message: reason, overwritable: false, later: related };
}

/** Leaves out the edits that break a rule, and then those that needed them. */
function withinRules(
  network: NetworkState,
  wanted: RestoreEdit[],
  onBroken: (edit: RestoreEdit, reason: string) => void,
): RestoreEdit[] {
  for (let edits = wanted;;) {
    try {
      rehearse(network, edits);
      return edits;
    } catch (error) {
      if (!(error instanceof RefusedEdits)) throw error;
      for (const { index, refusal } of error.faults) onBroken(edits[index]!, refusal.message);
      edits = edits.filter((_, place) => error.faults.every(({ index }) => index !== place));
    }
  }
}

/** The edits that take back a change. Values that were changed again stay, unless overwritten. */
export async function planRevert(
  services: Services,
  search: HistorySearch,
  change: string,
  onConflict: OnConflict,
): Promise<RevertPlan> {
  const { network, touched, later, revision } = await trace(services, change);
  const conflicts: Unnamed[] = [];
  const wanted: RestoreEdit[] = [];
  for (const thing of touched.reverse()) {
    const { kind, id } = thing;
    const current = rowOf(network, thing);
    const row = undone({ ...thing, current }, (clash) => {
      conflicts.push(clashConflict(thing, clash));
      return onConflict === "overwrite" ? clash.before : clash.current;
    }) as Row;
    if (sameContent(row, current)) continue;
    const barePsk = await bareKeyOf(services, kind === "wlan" ? (row as Wlan)?.psk : null);
    wanted.push({ type: "Restore", kind, id, row, registrationId: newId(), barePsk });
  }
  const edits = withinRules(
    network,
    wanted,
    (edit, reason) => conflicts.push(ruleConflict(edit, reason, later)),
  );
  const blocks = ({ overwritable }: Unnamed): boolean =>
    onConflict === "refuse" || (onConflict === "overwrite" && !overwritable);
  // The stream may hold what this node's index has yet to see.
  await services.ledger.catchUp([NETWORK_STREAM]);
  const items: Conflict[] = [];
  const ordered = [...conflicts.filter(blocks), ...conflicts.filter((one) => !blocks(one))];
  for (const conflict of ordered.slice(0, MAX_CONFLICTS_SHOWN)) {
    const shown = conflict.later.slice(-MAX_LATER_SHOWN);
    items.push({ ...conflict, later: await search.viewsOf(shown) });
  }
  const counts = { total: conflicts.length, blocking: conflicts.filter(blocks).length };
  return { change, edits, conflicts: { ...counts, items }, etag: networkEtagAt(revision) };
}
