import type { RecordedEvent } from "../../domain/shared/event.ts";

export interface Reactor {
  /** Hears each new permanent event, once it is in the read models. */
  onEvent(event: RecordedEvent): void;
  stop(): Promise<void>;
}
