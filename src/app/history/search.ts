import { configOf } from "../runtime/log-reading.ts";
import pLimit from "p-limit";
import { upcast } from "../../domain/catalogue.ts";
import { invalid, Refusal } from "../../domain/shared/errors.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import type { RefusalRecord } from "../../domain/refusals/events.ts";
import { REFUSALS_STREAM } from "../../domain/streams.ts";
import { diff } from "../../projections/shared/diff.ts";
import { actorIn, type Entry } from "../../projections/history/entries.ts";
import { type EntryView, entryView } from "../../projections/history/entry-view.ts";
import { eventAt } from "../runtime/log-reading.ts";
import type { EntryFilter, EntryRange, HistoryIndex } from "../ports/history-index.ts";
import type { Services } from "../runtime/services.ts";

const READS_AT_ONCE = 16;
const REFUSAL_CHUNK = 500;
const MAX_REFUSALS_SCANNED = 10_000;

export interface HistoryQuery extends Omit<EntryRange, "after"> {
  filter: EntryFilter;
  cursor?: string;
}

/** The refusals to go on after, by revision, and the last position that a page covered. */
function readCursor(cursor: string | undefined): { refusal?: number; after?: Position } {
  if (cursor === undefined) return {};
  const [, refusal, after] = /^(\d{0,15})_([\d-]{1,60})$/.exec(cursor) ?? [];
  if (!after) throw invalid("cursor", "The cursor is not one that this query gave");
  return { refusal: refusal ? Number(refusal) : undefined, after };
}

function matches(entry: Entry, { filter, from = -Infinity, to = Infinity }: HistoryQuery): boolean {
  const has: Record<keyof EntryFilter, unknown[]> = {
    change: [entry.correlationId],
    object: [entry.thing?.[1], entry.serial],
    kind: [entry.thing?.[0]],
    serial: [entry.serial],
    actor: [entry.actor.id, entry.account],
    actorKind: [entry.actor.kind],
    type: [entry.type],
  };
  return entry.time >= from && entry.time < to &&
    Object.entries(has).every(([field, own]) =>
      filter[field as keyof EntryFilter]?.some((value) => own.includes(value)) ?? true
    );
}

/** Reads history as sentences. The index says where to look; what is shown comes from the log. */
export class HistorySearch {
  constructor(
    private readonly services: Pick<Services, "store" | "ledger">,
    readonly index: HistoryIndex,
  ) {}

  async page(query: HistoryQuery): Promise<{ items: EntryView[]; next: string | null }> {
    const { filter, backwards, limit } = query;
    const { refusal, after } = readCursor(query.cursor);
    const precedes = (a: Position, b: Position): boolean => backwards ? a > b : a < b;
    const permanent = this.index.search(filter, { ...query, after, limit: limit + 1 });
    const refused = await this.#refusals(query, refusal, (position) => {
      const last = permanent[limit]?.position;
      return last !== undefined && precedes(last, position);
    });
    const { scanned, gaveUp } = refused;
    const horizon = gaveUp ? scanned.at(-1)!.position : undefined;
    const found = [...permanent, ...refused.entries]
      .filter(({ position }) => horizon === undefined || !precedes(horizon, position))
      .sort((a, b) => precedes(a.position, b.position) ? -1 : 1);
    const end = found.length > limit ? found[limit - 1]!.position : horizon;
    const covered = end && scanned.findLast(({ position }) => !precedes(end, position));
    return {
      items: await pLimit(READS_AT_ONCE).map(found.slice(0, limit), (entry) => this.view(entry)),
      next: end ? `${(covered || undefined)?.revision ?? refusal ?? ""}_${end}` : null,
    };
  }

  /** For events of the permanent streams. Any that this node has yet to fold is left out. */
  viewsOf(events: RecordedEvent[]): Promise<EntryView[]> {
    const entries = events.flatMap(({ position }) => this.index.at(position) ?? []);
    return pLimit(READS_AT_ONCE).map(entries, (entry) => this.view(entry));
  }

  async view(entry: Entry): Promise<EntryView> {
    const { stream, revision, type, context: { previousPush } } = entry;
    const event = await eventAt(this.services.store, entry);
    if (event?.type !== type) {
      throw new Refusal(
        "conflict",
        `The log no longer holds event ${revision} of ${stream} as it was recorded, a ${type}; ` +
          "run `airledger audit verify`",
      );
    }
    if (type !== "ConfigurationSent") return entryView(entry, upcast(event));
    const earlier = previousPush === undefined
      ? undefined
      : await eventAt(this.services.store, { stream, revision: previousPush });
    return entryView(entry, upcast(event), diff(configOf(earlier), configOf(event)));
  }

  /** Refusals expire, so no read model holds them. They are few, and are read from their stream. */
  async #refusals(
    query: HistoryQuery,
    after: number | undefined,
    isPastPage: (position: Position) => boolean,
  ): Promise<{ entries: Entry[]; scanned: RecordedEvent[]; gaveUp: boolean }> {
    const [entries, scanned]: [Entry[], RecordedEvent[]] = [[], []];
    const { backwards, limit, filter: { type }, from = -Infinity, to = Infinity } = query;
    const { store } = this.services;
    const [oldest] = await store.read(REFUSALS_STREAM, { limit: 1 });
    const excluded = !oldest || Date.parse(oldest.metadata.time) >= to ||
      type?.every((name) => !name.endsWith("Refused"));
    while (!excluded && scanned.length < MAX_REFUSALS_SCANNED) {
      const options = { after: scanned.at(-1)?.revision ?? after, backwards, limit: REFUSAL_CHUNK };
      const chunk = await store.read(REFUSALS_STREAM, options);
      scanned.push(...chunk);
      const read = chunk.map((event) => this.#refusalEntry(event));
      entries.push(...read.filter((entry) => matches(entry, query)));
      const outOfRange = read.every(({ time }) => backwards ? time < from : time >= to);
      if (outOfRange || chunk.length < REFUSAL_CHUNK || entries.length > limit) break;
      if (isPastPage(chunk.at(-1)!.position)) break;
      if (scanned.length >= MAX_REFUSALS_SCANNED) return { entries, scanned, gaveUp: true };
    }
    return { entries, scanned, gaveUp: false };
  }

  #refusalEntry({ position, stream, revision, type, data, metadata }: RecordedEvent): Entry {
    const { serial, account } = data as RefusalRecord;
    const { actor, correlationId } = metadata;
    const { tokenName } = actorIn(this.services.ledger.models, actor);
    return {
      ...{ position, stream, revision, type, actor, account, serial, correlationId },
      time: Date.parse(metadata.time),
      thing: serial ? ["access-point", serial] : account ? ["account", account] : null,
      context: { name: serial ? undefined : account ?? undefined, tokenName },
    };
  }
}
