import pLimit from "p-limit";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { storedBytes } from "../runtime/append-limits.ts";
import { type EventStore, MAX_APPEND_BYTES } from "../ports/event-store.ts";
import { chunksOf, isPermanent, type Log, type Survey, survey } from "./survey.ts";

const CONCURRENCY = 32;

export interface Progress {
  step: "reading the target" | "reading the source" | "copying" | "verifying";
  done: number;
  /** Null until the source has been read. */
  total: number | null;
}

export interface Migration {
  source: Log;
  target: Pick<EventStore, "readAll" | "append">;
  onProgress(progress: Progress): void;
  /** Called once the target is known to be this log's, before anything is written to it. */
  beforeCopying?(): Promise<void>;
}

export interface MigrationResult {
  events: number;
  streams: number;
  /** By this run; the rest were there already. */
  copied: number;
}

/** Neighbours of one stream, as many as fit in an append. */
function appendsFor(events: RecordedEvent[]): RecordedEvent[][] {
  const appends: RecordedEvent[][] = [];
  let bytes = 0;
  for (const event of events) {
    const open = appends.at(-1);
    const size = storedBytes(event);
    const fits = open !== undefined && open[0]!.stream === event.stream &&
      bytes + size <= MAX_APPEND_BYTES;
    if (fits) open.push(event);
    else appends.push([event]);
    bytes = fits ? bytes + size : size;
  }
  return appends;
}

/** Permanent events go one after another, to keep their order. Other streams go side by side. */
async function copy(
  { source, target, onProgress }: Migration,
  earlier: Survey,
  copiedThrough: Map<string, number>,
  total: number,
): Promise<number> {
  const lengths = new Map([...earlier.streams].map(([stream, { count }]) => [stream, count]));
  let done = 0;
  let copied = 0;
  async function inOrder(events: RecordedEvent[]): Promise<void> {
    for (const append of appendsFor(events)) {
      const { stream } = append[0]!;
      const length = lengths.get(stream) ?? 0;
      // A scavenge may have shortened an expiring stream, so its count is no revision.
      const expected = !isPermanent(stream) ? "any" : length === 0 ? "none" : length - 1;
      await target.append(stream, append, expected);
      lengths.set(stream, length + append.length);
    }
  }
  for await (const events of chunksOf(source)) {
    const due = events.filter(({ stream, revision }) =>
      revision > (copiedThrough.get(stream) ?? -1)
    );
    const lanes = Map.groupBy(due, ({ stream }) => isPermanent(stream) ? "" : stream);
    await pLimit(CONCURRENCY).map(lanes.values(), inOrder);
    copied += due.length;
    onProgress({ step: "copying", done: done += events.length, total });
  }
  return copied;
}

async function verify(
  { target, onProgress }: Migration,
  wanted: Survey,
  total: number,
): Promise<void> {
  const begun = new Set<string>();
  // An earlier run may have copied events that have since expired at the source.
  const counts = ({ stream, id }: RecordedEvent): boolean => {
    if (isPermanent(stream) || wanted.streams.get(stream)?.firstId === id) begun.add(stream);
    return begun.has(stream);
  };
  const found = await survey(
    target,
    counts,
    (done) => onProgress({ step: "verifying", done, total }),
  );
  for (const stream of new Set([...wanted.streams.keys(), ...found.streams.keys()])) {
    const ours = wanted.streams.get(stream);
    const theirs = found.streams.get(stream);
    if (ours?.digest === theirs?.digest) continue;
    throw new Error(
      `Verification failed: stream ${stream} differs, with ${ours?.count ?? 0} events in the ` +
        `source and ${theirs?.count ?? 0} in the target`,
    );
  }
  if (wanted.order !== found.order) throw new Error("Verification failed: the order differs");
}

/** Copies a log and compares the two. It keeps no state: the target shows where to go on. */
export async function migrate(migration: Migration): Promise<MigrationResult> {
  const { source, target, onProgress } = migration;
  const reading = (step: Progress["step"]) => (done: number) =>
    onProgress({ step, done, total: null });
  const earlier = await survey(target, () => true, reading("reading the target"));

  const copiedThrough = new Map<string, number>();
  const noteIfLastCopied = ({ stream, id, revision }: RecordedEvent): true => {
    if (earlier.streams.get(stream)?.lastId === id) copiedThrough.set(stream, revision);
    return true;
  };
  const wanted = await survey(source, noteIfLastCopied, reading("reading the source"));
  if (wanted.streams.size === 0) throw new Error("The source holds no events");
  for (const [stream, { count }] of earlier.streams) {
    if (!isPermanent(stream) || copiedThrough.get(stream) === count - 1) continue;
    throw new Error(
      `The target's stream ${stream} holds events that the source lacks: it is another log, or a ` +
        "controller has run on it. Nothing was copied; use an empty server or another prefix",
    );
  }

  const events = wanted.streams.values().reduce((sum, { count }) => sum + count, 0);
  await migration.beforeCopying?.();
  const copied = await copy(migration, earlier, copiedThrough, events);
  await verify(migration, wanted, events);
  return { events, streams: wanted.streams.size, copied };
}
