import { z } from "zod";
import { doubled } from "../../domain/shared/backoff.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { leaseHolder } from "../../domain/nodes/state.ts";
import { ALL_CATEGORIES } from "../../domain/streams.ts";
import { nodeSubject } from "../cluster/subjects.ts";
import type { Cancel } from "../ports/clock.ts";
import type { Bookmark, EventOutlet, OpenOutlet, OutgoingEvent } from "../ports/event-outlet.ts";
import type { EventStore } from "../ports/event-store.ts";
import type { Reactor } from "../runtime/reactor.ts";
import type { Services } from "../runtime/services.ts";
import { sleep } from "../runtime/timing.ts";
import { cloudEventJson, sourceOf, subjectOf } from "./cloud-event.ts";

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 5_000;
const MAX_CHARACTERS_IN_FLIGHT = 2 * 1024 * 1024;
const ASK_TIMEOUT_MS = 2_000;

export const FeedStatus = z.object({
  state: z.enum(["off", "starting", "catching-up", "current", "failing", "unknown"]),
  reason: z.string().nullable(),
  node: z.string().nullable().describe("The one that publishes"),
  published: z.int().nullable().describe("Since that node started"),
  lastEventTime: z.iso.datetime().nullable().describe("Of the last of those"),
}).meta({ id: "FeedStatus" });
export type FeedStatus = z.infer<typeof FeedStatus>;

/** Undefined, for the start, if the bookmark is not of this copy of the log. That leaves no gap. */
export async function resumeAfter(
  store: EventStore,
  bookmark: Bookmark | null,
): Promise<Position | undefined> {
  if (!bookmark) return undefined;
  const { id, sequence } = bookmark;
  try {
    const [before] = await store.readAll({ after: sequence, backwards: true, limit: 1 });
    const [there] = await store.readAll({ after: before?.position, limit: 1 });
    // If it has expired, or was lost to a restore, a later one is there.
    return there && (there.position > sequence || there.id === id) ? sequence : undefined;
  } catch (error) {
    if (error instanceof Refusal && error.kind === "invalid") return undefined;
    throw error;
  }
}

/** Copies the log to the outlet. It keeps no checkpoint: the outlet shows where to go on. */
export class Publisher {
  #status: FeedStatus;
  readonly stopAnswering: Cancel;

  constructor(
    private readonly services: Services,
    private readonly open: OpenOutlet | null,
    instance: string,
  ) {
    const { node, bus } = services;
    this.#status = { state: "starting", reason: null, node, published: 0, lastEventTime: null };
    this.stopAnswering = bus.respond(nodeSubject(instance, "feed"), () => this.#status);
  }

  /** Any node can tell. */
  async status(): Promise<FeedStatus> {
    const { ledger: { models: { nodes, network } }, bus, node } = this.services;
    const other = (state: FeedStatus["state"], reason: string): FeedStatus => ({
      state,
      reason,
      node: null,
      published: null,
      lastEventTime: null,
    });
    if (!this.open) return other("off", "AIRLEDGER_NATS_URL is not set");
    if (!settingsOf(network).feed.publish) return other("off", "The settings turn it off");
    const holder = nodes.members.get(leaseHolder(nodes) ?? node)!;
    if (holder.name === node) return this.#status;
    return await bus.request(nodeSubject(holder.instance, "feed"), null, {
      timeoutMs: ASK_TIMEOUT_MS,
    })
      .then(FeedStatus.parse)
      .catch((error: unknown) =>
        other("unknown", `Cannot ask node ${holder.name}: ${messageOf(error)}`)
      );
  }

  /** Under the lease. It starts afresh when its settings change. */
  start(): Reactor {
    const wanted = () => settingsOf(this.services.ledger.models.network).feed;
    let settings = wanted();
    let stopping = new AbortController();
    let running = this.#run(stopping.signal);
    return {
      onEvent: () => {
        if (settings === wanted() || sameContent(settings, settings = wanted())) return;
        stopping.abort();
        const { signal } = stopping = new AbortController();
        running = running.then(() => this.#run(signal));
      },
      stop() {
        stopping.abort();
        return running;
      },
    };
  }

  async #run(stopping: AbortSignal): Promise<void> {
    const { ledger, store, clock, log } = this.services;
    const { feed } = settingsOf(ledger.models.network);
    this.#report({ state: "starting", reason: null });
    for (let failures = 0; this.open && feed.publish && !stopping.aborted; failures++) {
      try {
        const source = await sourceOf(store);
        await using outlet = await this.open(source, feed);
        const after = await resumeAfter(store, outlet.bookmark);
        log.info("Publishing events to JetStream", {
          after: after ?? null,
          warning: outlet.warning,
        });
        await this.#copy(outlet, source, after, stopping, () => failures = 0);
        if (!stopping.aborted) throw new Error("The connection to NATS was lost");
      } catch (error) {
        const reason = messageOf(error);
        if (reason !== this.#status.reason) log.warn("Cannot publish events", { error: reason });
        this.#report({ state: "failing", reason });
        await sleep(clock, doubled(FIRST_RETRY_MS, failures, MAX_RETRY_MS), stopping);
      }
    }
  }

  async #copy(
    outlet: EventOutlet,
    source: string,
    after: Position | undefined,
    stopping: AbortSignal,
    onSuccess: () => void,
  ): Promise<void> {
    const signal = AbortSignal.any([stopping, outlet.lost]);
    const outgoing = (event: RecordedEvent): OutgoingEvent => ({
      id: event.id,
      sequence: event.position,
      subject: subjectOf(event),
      json: cloudEventJson(event, source, outlet.maxBytes),
    });
    const following = { after, categories: ALL_CATEGORIES, signal };
    for await (const { events, caughtUp } of this.services.store.subscribe(following)) {
      for (let next = 0; next < events.length && !signal.aborted;) {
        const group: OutgoingEvent[] = [];
        for (let size = 0; next < events.length && size < MAX_CHARACTERS_IN_FLIGHT;) {
          size += group[group.push(outgoing(events[next++]!)) - 1]!.json.length;
        }
        await outlet.publish(group);
        const published = this.#status.published! + group.length;
        this.#report({ published, lastEventTime: events[next - 1]!.metadata.time });
      }
      this.#report({ state: caughtUp ? "current" : "catching-up", reason: outlet.warning });
      onSuccess();
    }
  }

  #report(changes: Partial<FeedStatus>): void {
    this.#status = { ...this.#status, ...changes };
  }
}
