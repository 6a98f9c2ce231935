import type { RecordedEvent } from "../../domain/shared/event.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { leavesOf } from "../shared/diff.ts";

/** Remembers, for each value of a changing document, the event that last changed it. */
export class Blame {
  values = new Map<string, unknown>();
  readonly causes = new Map<string, RecordedEvent>();

  /** Notes the document as it is after an event, or at the start. */
  follow(event: RecordedEvent | undefined, document: object | undefined): void {
    const values = leavesOf(document ?? {});
    for (const [path, value] of values) {
      if (event && !sameContent(value, this.values.get(path))) this.causes.set(path, event);
    }
    this.values = values;
  }
}
