import { planDrain, planRebalance } from "../../domain/nodes/balancing.ts";
import { nodeLoads } from "../../projections/nodes/assignments.ts";
import type { Membership } from "./membership.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { every } from "../runtime/timing.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

const REBALANCE_INTERVAL_MS = 60_000;
const DRAIN_INTERVAL_MS = 5_000;

/** Under the lease: orders the moves that even out the nodes and empty those that drain. */
export function balancer(services: Services, membership: Membership): Reactor {
  const { ledger, clock, log } = services;
  const state = ledger.models.nodes;

  const reconciler = new Reconciler("balancer", services, async (key, cause) => {
    const reason = key === "drain" ? "drain" : "rebalance";
    const draining = state.members.values().some((node) => node.draining);
    if (state.members.size < 2 || (reason === "drain" && !draining)) return;
    const loads = nodeLoads(ledger.models, (node) => membership.isHealthy(node));
    const plan = reason === "drain" ? planDrain : planRebalance;
    const moves = plan({ state, loads, now: clock.now(), draw: Math.random });
    const origin = systemOrigin(services, cause);
    const ordered = await ledger
      .execute("nodes", { type: "OrderMoves", reason, moves, by: membership.run }, origin);
    if (ordered.length > 0) log.info("Ordered APs to move", { reason, count: moves.length });
  });

  const timers = [
    every(clock, REBALANCE_INTERVAL_MS, () => reconciler.check("rebalance")),
    every(clock, DRAIN_INTERVAL_MS, () => reconciler.check("drain")),
  ];
  return {
    onEvent: (event) => event.type === "NodeChanged" && reconciler.check("drain", event),
    stop() {
      for (const cancel of timers) cancel();
      return reconciler.stop();
    },
  };
}
