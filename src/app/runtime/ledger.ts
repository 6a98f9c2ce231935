import { accessPoint, type AccessPointCommand } from "../../domain/access-point/decider.ts";
import { currentVersion, type DomainEvent } from "../../domain/catalogue.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { isoTime, type NewEvent } from "../../domain/shared/event.ts";
import * as streams from "../../domain/streams.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { CatchUp } from "./catch-up.ts";
import type { Origin } from "./origin.ts";
import type { Clock } from "../ports/clock.ts";
import { type EventStore, RevisionConflict } from "../ports/event-store.ts";
import type { ProjectionRunner } from "./projection-runner.ts";
import { newId } from "./random.ts";
import { KeyedQueue } from "./keyed-queue.ts";
import { type CommandOf, type Concept, type ConceptName, CONCEPTS } from "../../domain/concepts.ts";

const MAX_CONFLICTS = 200;
/** A node with a backlog wins every race for a stream, so it makes way after this many writes. */
const WRITES_BEFORE_MAKING_WAY = 16;

export interface LedgerOptions {
  store: EventStore;
  projections: Pick<ProjectionRunner, "models" | "reach">;
  clock: Clock;
  /** Given if other nodes write to the log too. `makeWay` waits long enough for one to do so. */
  shared?: { makeWay(): Promise<void> };
  /** Called with the stream after each observation. */
  onRecord?: (stream: string) => void;
}

/** The one way to change anything: decide on the read models, append, and wait to see it. */
export class Ledger {
  readonly #queue = new KeyedQueue();
  readonly #catchUp: CatchUp;
  readonly models: Models;

  constructor(private readonly options: LedgerOptions) {
    this.models = options.projections.models;
    this.#catchUp = new CatchUp(options.store, options.projections);
  }

  /** Resolves once the models hold what any node has written to these streams. */
  async catchUp(names: string[]): Promise<void> {
    if (this.options.shared) await Promise.all(names.map((name) => this.#catchUp.with(name)));
  }

  /** `guard` runs on the very state that is decided on, and may throw a refusal. */
  execute<Name extends ConceptName>(
    name: Name,
    command: CommandOf<Name>,
    origin: Origin,
    guard?: () => void,
  ): Promise<NewEvent[]> {
    const { stream, decider }: Concept = CONCEPTS[name];
    const decide = () => {
      guard?.();
      return decider.decide(this.models[name], command) as DomainEvent[];
    };
    return this.#decideAndAppend(stream, decide, origin);
  }

  accessPoint(serial: string, command: AccessPointCommand, origin: Origin): Promise<NewEvent[]> {
    const decide = () => accessPoint.decide(accessPointState(this.models, serial), command);
    return this.#decideAndAppend(streams.accessPointStream(serial), decide, origin);
  }

  stamp(fact: DomainEvent, origin: Origin, id = newId(), now = this.options.clock.now()): NewEvent {
    const time = isoTime(now);
    return { id, ...fact, metadata: { version: currentVersion(fact.type), time, ...origin } };
  }

  /** Appends an observation, which no rule can refuse and no read model folds. */
  async record(stream: string, event: NewEvent): Promise<void> {
    // In turn, because a remote store may take concurrent appends in any order.
    await this.#queue.take(stream, () => this.options.store.append(stream, [event], "any"));
    this.options.onRecord?.(stream);
  }

  #decideAndAppend(
    stream: string,
    decide: () => DomainEvent[],
    origin: Origin,
  ): Promise<NewEvent[]> {
    const { store, projections } = this.options;
    return this.#queue.take(stream, async (turn) => {
      if (turn % WRITES_BEFORE_MAKING_WAY === 0) await this.options.shared?.makeWay();
      for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
        const expected = this.models.revisions.get(stream) ?? "none";
        // One time for all, so that no instant in the past falls inside an append.
        const now = this.options.clock.now();
        const events = decide().map((fact) => this.stamp(fact, origin, newId(), now));
        if (events.length === 0) return events;
        try {
          await projections.reach((await store.append(stream, events, expected)).position);
          return events;
        } catch (error) {
          if (!(error instanceof RevisionConflict)) throw error;
          await this.#catchUp.with(stream);
        }
      }
      throw new Refusal("unavailable", `Gave up after ${MAX_CONFLICTS} conflicts on ${stream}`);
    });
  }
}
