import type { Condition, Findings, Notice, NoticeKind } from "../../domain/notices/model.ts";

/** Collects the findings about one subject. */
export class Review implements Findings {
  readonly raise: Condition[] = [];
  readonly clear: Findings["clear"] = [];
  /** When something may change with no event to say so. */
  nextLook: number | undefined;

  constructor(readonly open: Notice[], readonly now: number) {}

  isOpen(kind: NoticeKind, radio: string | null = null): boolean {
    return this.open.some((notice) => notice.kind === kind && notice.radio === radio) &&
      !this.clear.some(({ id }) => this.#find(kind, radio)?.id === id);
  }

  wrong(
    kind: NoticeKind,
    severity: Condition["severity"],
    reason: string,
    radio: string | null = null,
  ): void {
    const notice = this.#find(kind, radio);
    const isNews = !notice || (notice.severity === "warning" && severity === "critical");
    if (isNews) this.raise.push({ kind, radio, severity, reason });
  }

  fine(kind: NoticeKind, reason: string, radio: string | null = null): void {
    const notice = this.#find(kind, radio);
    if (notice) this.clear.push({ id: notice.id, reason });
  }

  /** Whether a time has come. If not, it is looked at again then. */
  reached(time: number): boolean {
    if (time > this.now) this.nextLook = Math.min(this.nextLook ?? time, time);
    return time <= this.now;
  }

  #find(kind: NoticeKind, radio: string | null): Notice | undefined {
    return this.open.find((notice) => notice.kind === kind && notice.radio === radio);
  }
}
