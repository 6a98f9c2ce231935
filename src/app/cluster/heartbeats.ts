import { z } from "zod";
import { messageOf } from "../../domain/shared/errors.ts";
import { isUp, leaseHolder, type Node, type NodeRun } from "../../domain/nodes/state.ts";
import { HEARTBEATS_STREAM } from "../../domain/streams.ts";
import type { Cancel } from "../ports/clock.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { every } from "../runtime/timing.ts";
import { nodeSubject } from "./subjects.ts";

const INTERVAL_MS = 2_000;
/** With one, the least jitter between nodes that started together leaves an interval empty. */
const BEATS_PER_INTERVAL = 2;
/** Intervals are counted, not timed, so that a stalled process or a clock step accuses nobody. */
const UNHEARD_AFTER = 2;
const LOST_AFTER = 4;
const MAX_LOGGED_BEATS_READ = 1_000;

const Beat = z.object({ instance: z.string(), healthy: z.boolean() });

interface Watch {
  /** Intervals since its last beat on the bus. */
  quiet: number;
  /** Intervals in a row in which it was unheard and had not beaten in the log either. */
  silent: number;
  /** Beats in a row that said it cannot write. */
  ailing: number;
}

/**
 * Beats on the bus and listens for the other nodes. A node that misses anyone, itself included,
 * also beats in an expiring stream, so that a fault of the bus is never taken for a death.
 */
export class Heartbeats {
  readonly #watches = new Map<string, Watch>();
  readonly #cancels: Cancel[];
  #lastLoggedBeat = -1;
  #judging: Promise<void> | undefined;

  constructor(private readonly services: Services, private readonly run: NodeRun) {
    this.#cancels = [
      services.bus.subscribe(nodeSubject(null, "beat"), (beat) => this.#hear(Beat.parse(beat))),
      every(services.clock, INTERVAL_MS, () => this.#tick()),
      every(services.clock, INTERVAL_MS / BEATS_PER_INTERVAL, () => this.#beat()),
    ];
  }

  isHealthy({ status, instance }: Node): boolean {
    const { quiet = 0, ailing = 0 } = this.#watches.get(instance ?? "") ?? {};
    return status === "up" && quiet < UNHEARD_AFTER && ailing === 0;
  }

  beatInLog(): Promise<void> {
    const { ledger } = this.services;
    const origin = systemOrigin(this.services);
    const beat = ledger.stamp({ type: "HeartbeatRecorded", data: this.run }, origin);
    return ledger.record(HEARTBEATS_STREAM, beat);
  }

  async stop(): Promise<void> {
    for (const cancel of this.#cancels) cancel();
    await this.#judging;
  }

  #hear({ instance, healthy }: z.infer<typeof Beat>): void {
    const watch = this.#watches.get(instance);
    if (watch) {
      Object.assign(watch, { quiet: 0, silent: 0, ailing: healthy ? 0 : watch.ailing + 1 });
    }
  }

  #beat(): void {
    const { bus, store } = this.services;
    const { instance } = this.run;
    bus.publish(nodeSubject(instance, "beat"), { instance, healthy: store.problem() === null });
  }

  #tick(): void {
    const { log } = this.services;
    const runs = this.#watchRuns();
    this.#judging ??= this.#judge(runs).catch((error: unknown) => {
      // Without the log there is no telling who is silent, so the count starts again.
      for (const watch of this.#watches.values()) {
        watch.silent = 0;
        watch.ailing = Math.min(watch.ailing, 1);
      }
      log.debug("Could not check the other nodes", { error: messageOf(error) });
    }).finally(() => this.#judging = undefined);
  }

  /** Counts one more interval for each node that the log shows up. */
  #watchRuns(): (NodeRun & { watch: Watch })[] {
    const up = [...this.services.ledger.models.nodes.members.values()]
      .filter(({ status }) => status === "up");
    const runs = up.map(({ name, instance }) => {
      const watch = this.#watches.get(instance!) ?? { quiet: 0, silent: 0, ailing: 0 };
      if (++watch.quiet === UNHEARD_AFTER + 1) {
        this.services.log.warn(
          "A node is not heard on the bus; is it down, or is its AIRLEDGER_NATS_URL another?",
          { node: name },
        );
      }
      return { name, instance: instance!, watch };
    });
    this.#watches.clear();
    for (const { instance, watch } of runs) this.#watches.set(instance, watch);
    return runs;
  }

  async #judge(runs: (NodeRun & { watch: Watch })[]): Promise<void> {
    const { ledger, store, log } = this.services;
    const { nodes } = ledger.models;
    const origin = systemOrigin(this.services);
    const unheard = runs.filter(({ watch }) => watch.quiet >= UNHEARD_AFTER);
    // This write is also how a store that was failing is found to work again.
    if (unheard.length > 0 || store.problem()) await this.beatInLog();
    if (!isUp(nodes, this.run)) return;

    const beating = unheard.length > 0 ? await this.#beatingInLog() : new Set();
    for (const { watch, ...run } of unheard) {
      watch.silent = beating.has(run.instance) ? 0 : watch.silent + 1;
      if (watch.silent < LOST_AFTER || run.name === this.run.name) continue;
      const events = await ledger.execute("nodes", { type: "LoseNode", run }, origin);
      if (events.length > 0) log.warn("A node is lost", { node: run.name });
    }

    const holder = runs.find(({ name }) => name === leaseHolder(nodes));
    if (holder && holder.watch.ailing > LOST_AFTER * BEATS_PER_INTERVAL) {
      await ledger.execute(
        "nodes",
        { type: "TakeLease", run: this.run, from: holder.name },
        origin,
      );
    }
  }

  /** The instances that have beaten in the log since the last look. */
  async #beatingInLog(): Promise<Set<string>> {
    const { store, ledger } = this.services;
    const limit = Math.min(4 * ledger.models.nodes.members.size, MAX_LOGGED_BEATS_READ);
    const beats = await store.read(HEARTBEATS_STREAM, { backwards: true, limit });
    const fresh = beats.filter(({ revision }) => revision > this.#lastLoggedBeat);
    this.#lastLoggedBeat = beats[0]?.revision ?? this.#lastLoggedBeat;
    return new Set(fresh.map(({ data }) => (data as NodeRun).instance));
  }
}
