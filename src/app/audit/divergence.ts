import { type Link, markOf, readMark } from "../../domain/audit/chain.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Fault } from "./verdict.ts";

/** An event as it was found. */
export interface Found extends Link {
  /** Such as `WlanChanged at 2026-01-31T09:00:00.000Z`. */
  label: string;
  time: number;
  /** The chain's hash with it. */
  head: string;
}

const digestIn = (link: Link): string => readMark(markOf(link)).digest;

export function eventFault(
  kind: Fault["kind"],
  number: number,
  { stream, revision, label }: Pick<Link, "stream" | "revision"> & { label?: string },
  what: string,
): Fault {
  const event = clipped(`revision ${revision} of ${stream}${label ? `, ${label}` : ""}`);
  return { kind, message: `Event ${number} (${event}) ${what}`, number, stream, revision };
}

/** The first place where the log differs from what was signed. The rest of the log tells how. */
export class Divergence {
  readonly #expected: Link;
  #expectedFound: Found | undefined;
  #actualWasSigned = false;

  constructor(
    private readonly number: number,
    mark: string,
    private readonly actual: Found | undefined,
  ) {
    this.#expected = readMark(mark);
  }

  seeEvent(event: Found): void {
    if (digestIn(event) === this.#expected.digest) this.#expectedFound ??= event;
  }

  seeMarks(marks: string[]): void {
    const own = this.actual && ` ${digestIn(this.actual)}`;
    this.#actualWasSigned ||= own !== undefined && marks.some((mark) => mark.endsWith(own));
  }

  /** `repeated` says that the event found there had occurred before. */
  fault(repeated: boolean): Fault {
    const { number, actual } = this;
    const expected = this.#expected;
    const moved = this.#expectedFound;
    if (moved && moved === actual) {
      return eventFault("altered", number, expected, "was given another stream or revision");
    }
    if (moved && actual && (repeated || !this.#actualWasSigned)) {
      return eventFault("inserted", number, actual, "was inserted: no checkpoint has it there");
    }
    if (moved) {
      const event = { ...expected, label: moved.label };
      return eventFault("reordered", number, event, "was reordered: it now comes later");
    }
    return actual && !this.#actualWasSigned
      ? eventFault("altered", number, { ...expected, label: actual.label }, "was altered")
      : eventFault("removed", number, expected, "was removed");
  }
}
