import { setImmediate as nextTurn } from "node:timers/promises";
import { upcast } from "../../domain/catalogue.ts";
import type { Node } from "../../domain/nodes/state.ts";
import { createModels, type Models, project } from "../../projections/models/models.ts";
import { permanentEvents } from "../runtime/log-reading.ts";
import type { Cancel } from "../ports/clock.ts";
import type { HistoryIndex, Place } from "../ports/history-index.ts";
import type { Services } from "../runtime/services.ts";
import type { Replays } from "./replays.ts";

/** Two, for a comparison. They are kept for the next page and the next list. */
const STATES_KEPT = 2;
const KEPT_MS = 60_000;

/** The state from which a question is answered. */
export interface Viewpoint {
  models: Models;
  now: number;
  isPast: boolean;
  isHealthy(node: Node): boolean;
}

/** Heartbeats are not recorded, so in the past a node that was up counts as healthy. */
export function pastViewpoint(models: Models, now: number): Viewpoint {
  return { models, now, isPast: true, isHealthy: ({ status }) => status === "up" };
}

/** The read models as they stood at any instant: a snapshot, and the events from there on. */
export class Past {
  readonly #kept = new Map<number, Promise<Models>>();
  #cancelForgetting: Cancel | undefined;

  constructor(
    private readonly services: Pick<Services, "store" | "clock">,
    private readonly index: HistoryIndex,
    private readonly replays: Replays,
  ) {}

  modelsAt(time: number): Promise<Models> {
    const cut = this.index.cutAt(time);
    if (!cut) return Promise.resolve(createModels());
    const models = this.#kept.get(cut.number) ?? this.replays.run(() => this.#replay(cut));
    models.catch(() => this.#kept.delete(cut.number));
    this.#kept.delete(cut.number);
    this.#kept.set(cut.number, models);
    if (this.#kept.size > STATES_KEPT) this.#kept.delete(this.#kept.keys().next().value!);
    this.stop();
    this.#cancelForgetting = this.services.clock.after(KEPT_MS, () => this.#kept.clear());
    return models;
  }

  stop(): void {
    this.#cancelForgetting?.();
  }

  async #replay(cut: Place): Promise<Models> {
    const tables = new Map<string, Map<string, unknown>>();
    const models = createModels(<Row>(name: string) => {
      tables.set(name, new Map());
      return tables.get(name) as Map<string, Row>;
    });
    const snapshot = this.index.snapshotUpTo(cut.number);
    for (const rows of snapshot?.rows() ?? []) {
      for (const { table, key, value } of rows) tables.get(table)!.set(key, value);
      await nextTurn();
    }
    for await (const event of permanentEvents(this.services.store, { after: snapshot?.position })) {
      if (event.position > cut.position) break;
      project(models, upcast(event));
    }
    return models;
  }
}
