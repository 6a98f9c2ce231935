import type { NewEvent } from "../../domain/shared/event.ts";
import type { Services } from "./services.ts";
import { Reconciler } from "./reconciler.ts";

export interface JobKind {
  name: string;
  atOnce: number;
  /** The id of the job that the log shows running under this key, if any. */
  runningUnder(key: string): string | undefined;
  /** Goes on from what the log shows. If it throws, it is run again. */
  run(key: string, signal: AbortSignal, cause: NewEvent | undefined): Promise<void>;
}

/** Runs long work that the log calls for, and aborts it when the log no longer does. */
export class Jobs {
  readonly #reconciler: Reconciler;
  readonly #running = new Map<string, { id: string; abort: AbortController }>();

  constructor(services: Services, private readonly kind: JobKind) {
    this.#reconciler = new Reconciler(kind.name, services, async (key, cause) => {
      const id = kind.runningUnder(key);
      if (id === undefined) return;
      const abort = new AbortController();
      this.#running.set(key, { id, abort });
      try {
        await kind.run(key, abort.signal, cause);
      } catch (error) {
        if (!abort.signal.aborted) throw error;
      } finally {
        this.#running.delete(key);
      }
    }, kind.atOnce);
  }

  check(key: string, cause?: NewEvent): void {
    const wanted = this.kind.runningUnder(key);
    const running = this.#running.get(key);
    if (wanted === running?.id) return;
    running?.abort.abort();
    if (wanted !== undefined) this.#reconciler.check(key, cause);
  }

  stop(): Promise<void> {
    const stopping = this.#reconciler.stop();
    for (const { abort } of this.#running.values()) abort.abort();
    return stopping;
  }
}
