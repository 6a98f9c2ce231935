import * as chain from "../../domain/audit/chain.ts";
import { Checkpoint } from "../../domain/audit/events.ts";
import { HOUR } from "../../domain/shared/durations.ts";
import { Divergence, eventFault, type Found } from "./divergence.ts";
import { isSignedBy, keyFingerprint } from "./signatures.ts";
import { type Fault, generalFault, type Verdict } from "./verdict.ts";

const MAX_UNSIGNED = 5_000_000;

export interface Trust {
  publicKey: string;
  anchor?: string;
}

/** Checks the permanent streams, given in log order, against their checkpoints. */
export class Verifier {
  /** Of all that was given, signed or not. */
  readonly whole = { length: 0, head: chain.EMPTY_CHAIN, checkpoints: 0 };
  readonly #signed = { last: 0, head: chain.EMPTY_CHAIN, late: 0, at: null as string | null };
  readonly #revisions = new Map<string, number>();
  readonly #unsigned: Found[] = [];
  #hashAtAnchor: string | undefined;
  #fault: Fault | Divergence | undefined;
  #repeated = false;

  constructor(private readonly trust: Trust) {}

  add(record: chain.AuditRecord): void {
    if (!chain.isChained(record)) return this.#addCheckpoint(record);
    const link = chain.linkOf(record);
    const head = this.whole.head = chain.extended(this.whole.head, link);
    this.whole.length++;
    if (this.trust.anchor?.startsWith(`${this.whole.length}:`)) this.#hashAtAnchor = head;
    const { time } = record.metadata ?? {};
    const event = { ...link, head, label: `${record.type} at ${time}`, time: Date.parse(time) };
    if (this.#fault instanceof Divergence) this.#fault.seeEvent(event);
    if (this.#fault) return;
    if (this.#unsigned.push(event) > MAX_UNSIGNED) {
      this.#fault = generalFault("checkpoint", `Over ${MAX_UNSIGNED} events have no checkpoint`);
    }
  }

  /** `further` is a fault from outside the chain. It counts if the chain shows none. */
  verdict(further: Fault | null = null): Verdict {
    const own = this.#fault instanceof Divergence ? this.#fault.fault(this.#repeated) : this.#fault;
    const fault = own ?? this.#gapInUnsigned() ?? further ?? this.#anchorFault() ??
      this.#noCheckpoint();
    const { last, head, late, at } = this.#signed;
    return {
      intact: fault === null,
      fault,
      signed: last,
      unsigned: this.whole.length - last,
      signedLate: late,
      checkpoints: this.whole.checkpoints,
      signedAt: at,
      anchor: fault ? null : `${last}:${head}`,
      keyFingerprint: keyFingerprint(this.trust.publicKey),
    };
  }

  #addCheckpoint({ data, revision }: chain.AuditRecord): void {
    const isFirst = this.whole.checkpoints++ === 0;
    const { data: checkpoint } = Checkpoint.strict().safeParse(data);
    const genuine = checkpoint && isSignedBy("checkpoint", checkpoint, this.trust.publicKey);
    if (genuine && this.#fault instanceof Divergence) this.#fault.seeMarks(checkpoint.marks);
    if (this.#fault) return;
    const { last, head } = this.#signed;
    const fail = (what: string): void => {
      const message = `The checkpoint after event ${last} (revision ${revision} of audit) ${what}`;
      this.#fault = { kind: "checkpoint", message, number: last + 1, stream: "audit", revision };
    };
    if (!genuine) {
      return fail(
        `is not signed by this key: ${
          isFirst ? "the key is another log's, or " : ""
        }it was altered`,
      );
    }
    if (checkpoint.first !== last + 1 || checkpoint.previous !== head) {
      return fail(`starts at event ${checkpoint.first}: checkpoints were removed or reordered`);
    }
    this.#compare(checkpoint);
    if (!this.#fault && this.#signed.head !== checkpoint.head) fail("does not match its events");
  }

  #compare({ marks, signedAt }: Checkpoint): void {
    const signed = this.#signed;
    for (const [index, mark] of marks.entries()) {
      const event = this.#unsigned[index];
      if (!event || chain.markOf(event) !== mark) {
        const divergence = this.#fault = new Divergence(signed.last + 1, mark, event);
        this.#repeated = event !== undefined &&
          event.revision <= (this.#revisions.get(event.stream) ?? -1);
        divergence.seeMarks(marks.slice(index));
        for (const later of this.#unsigned.splice(0).slice(index)) divergence.seeEvent(later);
        return;
      }
      this.#revisions.set(event.stream, event.revision);
      signed.last++;
      signed.head = event.head;
      if (Date.parse(signedAt) - event.time > HOUR) signed.late++;
    }
    signed.at = signedAt;
    this.#unsigned.splice(0, marks.length);
  }

  /** Revisions prove nothing, but they do show a careless removal. Checkpoints use up some too. */
  #gapInUnsigned(): Fault | null {
    const revisions = new Map(this.#revisions);
    for (const [index, { stream, revision }] of this.#unsigned.entries()) {
      const next = (revisions.get(stream) ?? -1) + 1;
      revisions.set(stream, revision);
      if (stream === "audit" || revision === next) continue;
      const number = this.#signed.last + index + 1;
      return eventFault("removed", number, { stream, revision: next }, "is not in its place");
    }
    return null;
  }

  #anchorFault(): Fault | null {
    const [number, hash] = this.trust.anchor?.split(":") ?? [];
    if (hash === this.#hashAtAnchor) return null;
    return generalFault(
      "anchor",
      this.#hashAtAnchor
        ? `The first ${number} events are not those of the anchor: the log was rewritten or restored`
        : `The anchor covers ${number} events, and the log has ${this.whole.length}: its end was ` +
          "removed, or it was restored",
    );
  }

  #noCheckpoint(): Fault | null {
    const message = "There is no checkpoint: all were removed, or no controller has signed it yet";
    return this.whole.checkpoints > 0 ? null : generalFault("checkpoint", message);
  }
}
