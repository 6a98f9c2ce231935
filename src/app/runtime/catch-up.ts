import type { EventStore } from "../ports/event-store.ts";
import type { ProjectionRunner } from "./projection-runner.ts";

/** Brings this node's read models level with what other nodes have written to a stream. */
export class CatchUp {
  readonly #runs = new Map<string, { current: Promise<void>; next?: Promise<void> }>();

  constructor(
    private readonly store: EventStore,
    private readonly projections: Pick<ProjectionRunner, "reach">,
  ) {}

  /** A read under way may predate the caller's write, so callers share the one after it. */
  with(stream: string): Promise<void> {
    const run = this.#runs.get(stream);
    if (run) return run.next ??= run.current.catch(() => {}).then(() => this.with(stream));
    const current = this.#reachEnd(stream).finally(() => this.#runs.delete(stream));
    this.#runs.set(stream, { current });
    return current;
  }

  async #reachEnd(stream: string): Promise<void> {
    const [newest] = await this.store.read(stream, { backwards: true, limit: 1 });
    if (newest) await this.projections.reach(newest.position);
  }
}
