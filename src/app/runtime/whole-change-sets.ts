import { isOfType } from "../../domain/catalogue.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";

/**
 * A subscription may cut a large append. This holds back the start of a change set until the
 * rest has come, so that no reader or reactor sees half of one.
 */
export class WholeChangeSets {
  readonly #held: RecordedEvent[] = [];
  #missing = 0;

  /** The events that may be folded now. */
  release(events: RecordedEvent[]): RecordedEvent[] {
    let whole = 0;
    for (const event of events) {
      this.#held.push(event);
      this.#missing = isOfType(event, ["ChangeSetApplied"]) ? event.data.events : this.#missing - 1;
      if (this.#missing <= 0) whole = this.#held.length;
    }
    return this.#held.splice(0, whole);
  }
}
