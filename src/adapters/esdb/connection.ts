import {
  AccessDeniedError,
  type BaseOptions,
  DeadlineExceededError,
  type EndPoint,
  type EventStoreDBClient,
} from "@eventstore/db-client";
import type { Clock } from "../../app/ports/clock.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { finishesWithin, sleep } from "../../app/runtime/timing.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { dial, type Dialled, type EsdbAddress } from "./address.ts";
import { asUnreachable, causeOf, Unreachable } from "./failures.ts";

export interface Timing {
  /** For one attempt. The client sets no deadline on reads, so this one is local. */
  deadlineMs: number;
  /** How long calls wait for an outage to end: enough for a leader election. */
  patienceMs: number;
  retryMs: number;
  probeMs: number;
}

const TIMING: Timing = { deadlineMs: 4_000, patienceMs: 8_000, retryMs: 200, probeMs: 1_000 };

export interface ConnectionOptions {
  address: EsdbAddress;
  clock: Clock;
  log: Logger;
  timing?: Partial<Timing>;
}

/** What one attempt at a call works with. */
export interface Attempt {
  client: EventStoreDBClient;
  options: BaseOptions;
  /** Aborts when this client is given up. */
  signal: AbortSignal;
}

/** Keeps a working client: gives calls deadlines, follows the leader, and knows of outages. */
export class EsdbConnection {
  readonly timing: Timing;
  readonly #closing = new AbortController();
  #current: Dialled & { retired: AbortController };
  #hostsTried = 0;
  #outage: { since: number; cause: string } | null = null;

  constructor(private readonly options: ConnectionOptions) {
    this.timing = { ...TIMING, ...options.timing };
    this.#current = this.#dial();
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  problem(): string | null {
    return this.#outage && this.#describe(this.#outage.cause);
  }

  /** Repeats a call until it is answered. In a long outage it fails without trying. */
  async run<Result>(call: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    const { clock } = this.options;
    const started = clock.now();
    for (;;) {
      if (this.closed.aborted) throw new Refusal("unavailable", "The event log is closed");
      const outage = this.#outage;
      if (outage && clock.now() - Math.min(outage.since, started) >= this.timing.patienceMs) {
        throw new Refusal("unavailable", this.#describe(outage.cause));
      }
      try {
        return await this.once(call);
      } catch (error) {
        if (error instanceof AccessDeniedError) {
          throw new Refusal("unavailable", this.#describe(causeOf(error)));
        }
        if (!(error instanceof Unreachable)) throw error;
        if (clock.now() - started >= this.timing.patienceMs) {
          throw new Refusal("unavailable", this.#describe(error.message));
        }
        await sleep(clock, this.timing.retryMs);
      }
    }
  }

  /** One attempt, within the deadline. */
  async once<Result>(call: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    const { clock, log } = this.options;
    const { deadlineMs } = this.timing;
    const attempt = this.attempt();
    try {
      const answer = call(attempt);
      // gRPC has the same deadline, and either timer may fire first.
      const inTime = await finishesWithin(clock, deadlineMs, answer).catch((error: unknown) => {
        if (error instanceof DeadlineExceededError) return false;
        throw error;
      });
      if (!inTime) throw new Unreachable(`no answer within ${deadlineMs} ms`);
      if (this.#outage) log.info("EventStoreDB is available");
      this.#outage = null;
      return await answer;
    } catch (error) {
      throw this.noteFailure(attempt, error);
    }
  }

  attempt(): Attempt {
    const { client, retired } = this.#current;
    // Naming credentials selects plain appends; the client's batch appends share state unsafely.
    // It sends none without TLS. A follower's reads may lag, so the leader is always required.
    const { credentials = { username: "", password: "" } } = this.options.address;
    const options = { credentials, requiresLeader: true, deadline: this.timing.deadlineMs };
    return { client, options, signal: retired.signal };
  }

  /** Replaces the client if it is at fault. Returns the error to throw. */
  noteFailure({ signal }: Attempt, error: unknown): unknown {
    const unreachable = asUnreachable(error);
    if (signal.aborted) return unreachable ?? error;
    if (unreachable || error instanceof AccessDeniedError) {
      const cause = causeOf(unreachable ?? error);
      const level = unreachable?.leader ? "info" : "warn";
      if (!this.#outage) this.options.log[level]("EventStoreDB is unavailable", { cause });
      this.#outage = { since: this.#outage?.since ?? this.options.clock.now(), cause };
    }
    if (!unreachable) return error;
    const replacement = this.#dial(unreachable.leader);
    this.#retire();
    this.#current = replacement;
    return unreachable;
  }

  /** Finds outages while nothing is written, and finds their end. */
  async keepProbing(probe: (attempt: Attempt) => Promise<unknown>): Promise<void> {
    while (!this.closed.aborted) {
      await this.once(probe).catch(() => {});
      await sleep(this.options.clock, this.timing.probeMs, this.closed);
    }
  }

  close(): void {
    this.#closing.abort();
    this.#retire();
  }

  /** The URL's servers are tried in turn; a follower names the leader. */
  #dial(leader?: EndPoint): Dialled & { retired: AbortController } {
    const { hosts, query } = this.options.address;
    const host = leader
      ? `${leader.address}:${leader.port}`
      : hosts[this.#hostsTried++ % hosts.length]!;
    return { ...dial(host, query), retired: new AbortController() };
  }

  #retire(): void {
    this.#current.retired.abort();
    this.#current.close();
  }

  #describe(cause: string): string {
    return `The event log (EventStoreDB at ${this.options.address.hosts}) is unavailable: ${cause}`;
  }
}
