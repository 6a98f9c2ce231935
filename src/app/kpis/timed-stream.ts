import type { NewEvent, RecordedEvent } from "../../domain/shared/event.ts";
import { type EventStore, RevisionConflict } from "../ports/event-store.ts";

/** Most reads are of the last few events. */
const FIRST_CHUNK = 20;
const CHUNK = 250;

export function timeOf({ data }: NewEvent): number {
  return (data as { at: number }).at;
}

/** A stream whose events are in the order of their `at`, and so can be searched by it. */
export class TimedStream {
  constructor(private readonly store: EventStore, readonly name: string) {}

  async newest(): Promise<RecordedEvent | undefined> {
    return (await this.store.read(this.name, { backwards: true, limit: 1 }))[0];
  }

  async lastUpTo(time: number): Promise<RecordedEvent | undefined> {
    const newest = await this.newest();
    if (!newest) return undefined;
    const after = await this.#seek(time + 1, newest);
    return (await this.store.read(this.name, { after, backwards: true, limit: 1 }))[0];
  }

  /** Those with `from <= at < to`, oldest first, given the newest event. */
  async between(
    from: number,
    to: number,
    newest: RecordedEvent | undefined,
  ): Promise<RecordedEvent[]> {
    if (!newest || timeOf(newest) < from) return [];
    let after = timeOf(newest) < to ? newest.revision + 1 : await this.#seek(to, newest);
    const found: RecordedEvent[] = [];
    for (let limit = FIRST_CHUNK; after > 0; limit = CHUNK) {
      const chunk = await this.store.read(this.name, { after, backwards: true, limit });
      const wanted = chunk.filter((event) => timeOf(event) >= from);
      found.push(...wanted);
      if (wanted.length < limit) break;
      after = chunk.at(-1)!.revision;
    }
    return found.reverse();
  }

  /** Gives the revision of the event. `last` is null if the stream was found empty. */
  async append(event: NewEvent, last: number | null): Promise<number> {
    try {
      return (await this.store.append(this.name, [event], last ?? "none")).revision;
    } catch (error) {
      if (last !== null || !(error instanceof RevisionConflict) || await this.newest()) throw error;
      // A stream that was truncated to nothing goes on counting.
      return (await this.store.append(this.name, [event], error.actual)).revision;
    }
  }

  async removeBefore(time: number): Promise<void> {
    const [oldest] = await this.store.read(this.name, { limit: 1 });
    const newest = oldest && timeOf(oldest) < time && await this.newest();
    if (newest) await this.store.truncate(this.name, await this.#seek(time, newest));
  }

  /** The first revision that is not before a time. */
  async #seek(time: number, newest: RecordedEvent): Promise<number> {
    if (timeOf(newest) < time) return newest.revision + 1;
    let low = 0;
    let high = newest.revision;
    // A time near the end is the usual one, so the search starts there and doubles its stride.
    for (let stride = 2; low < high; stride *= 2) {
      const probe = Math.max(high - stride, Math.floor((low + high) / 2));
      const [event] = await this.store.read(this.name, {
        after: probe + 1,
        backwards: true,
        limit: 1,
      });
      if (event && timeOf(event) >= time) high = probe;
      else low = probe + 1;
    }
    return low;
  }
}
