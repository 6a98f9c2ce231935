import type { Actor, NewEvent } from "../../domain/shared/event.ts";
import type { Ledger } from "./ledger.ts";
import { causedBy, type Origin } from "./origin.ts";
import type { Bus } from "../ports/bus.ts";
import type { Clock } from "../ports/clock.ts";
import type { EventStore } from "../ports/event-store.ts";
import type { Logger } from "../ports/logger.ts";
import type { Sealer } from "../ports/sealer.ts";

/** What every part of a running node may use. */
export interface Services {
  node: string;
  ledger: Ledger;
  store: EventStore;
  bus: Bus;
  sealer: Sealer;
  clock: Clock;
  log: Logger;
}

export function systemActor({ node }: Pick<Services, "node">): Actor {
  return { kind: "system", id: node };
}

/** For what this node does by itself, in answer to an event or to none. */
export function systemOrigin(services: Pick<Services, "node">, cause?: NewEvent): Origin {
  return causedBy(cause, systemActor(services));
}
