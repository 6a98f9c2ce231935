import type { Reactor } from "../runtime/reactor.ts";
import type { Membership } from "./membership.ts";

/** Runs reactors only while this node holds the lease. They start from state, so none is missed. */
export function underLease(membership: Membership, start: () => Reactor[]): Reactor {
  let running: Reactor[] | undefined;
  let stopping: Promise<unknown> = Promise.resolve();

  function follow(holds: boolean): void {
    if (holds) return void (running ??= start());
    if (running) stopping = Promise.all([stopping, ...running.map((reactor) => reactor.stop())]);
    running = undefined;
  }

  follow(membership.holdsLease());
  return {
    onEvent(event) {
      follow(membership.holdsLease());
      for (const reactor of running ?? []) reactor.onEvent(event);
    },
    async stop() {
      follow(false);
      await stopping;
    },
  };
}
