import type { Reactor } from "../app/runtime/reactor.ts";

/** A part of the controller that acts by itself. Its reactors are stopped in the reverse order. */
export interface Feature {
  startOnEveryNode?(): Reactor[];
  /** Called each time that this node takes the lease. They are stopped when it loses it. */
  startUnderLease?(): Reactor[];
}
