import type { Position } from "../../domain/shared/event.ts";
import type { FeedSettings } from "../../domain/network/model.ts";

/** Names the last event that went out. */
export interface Bookmark {
  id: string;
  sequence: Position;
}

export interface OutgoingEvent extends Bookmark {
  subject: string;
  json: string;
}

/** One connection to where integrators read events. After a failure it is of no further use. */
export interface EventOutlet extends AsyncDisposable {
  /** Where it ends, by its own account. Null if it has never held anything. */
  bookmark: Bookmark | null;
  maxBytes: number;
  /** Why the wanted limits are not in force, or null. */
  warning: string | null;
  /** Aborts when the connection is lost. */
  lost: AbortSignal;
  /** Stores them in order, after the last one. If it throws, some first ones may be stored. */
  publish(events: OutgoingEvent[]): Promise<void>;
}

/** It refuses an outlet that holds the events of another `source`. */
export type OpenOutlet = (source: string, limits: FeedSettings) => Promise<EventOutlet>;
