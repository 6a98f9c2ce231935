import { accessOf } from "../../domain/gateways/decider.ts";
import { GATEWAYS_STREAM, serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { finishesWithin } from "../runtime/timing.ts";
import type { GatewayClients } from "./clients.ts";
import { GatewayWatcher } from "./watcher.ts";

/** Sessions wait out a failing log, which must not keep the node from stopping. */
const STOP_PATIENCE_MS = 5_000;

/** Under the lease: one watcher for each gateway, so that one node speaks to it. */
export function gatewayRunner(clients: GatewayClients, sessions: ApSessions): Reactor {
  const { models } = clients.services.ledger;
  const watchers = new Map<string, GatewayWatcher>();

  const reconciler = new Reconciler("gateways", clients.services, async (id) => {
    const gateway = models.gateways.get(id);
    const watcher = watchers.get(id);
    if (watcher?.access === (gateway && accessOf(gateway))) return;
    watchers.delete(id);
    await watcher?.stop(`Its gateway was ${gateway ? "given new settings" : "deleted"}`);
    if (gateway) watchers.set(id, new GatewayWatcher(clients, sessions, gateway));
  });

  for (const id of models.gateways.keys()) reconciler.check(id);
  return {
    onEvent(event) {
      const { id } = event.data as { id?: string };
      if (event.stream === GATEWAYS_STREAM && id) reconciler.check(id, event);
      if (event.type === "AccessPointAdded" || event.type === "AccessPointImported") {
        const byOperator = event.metadata.actor.kind !== "system";
        const { gateway } = accessPointState(models, serialOf(event)!);
        if (byOperator && gateway.id) watchers.get(gateway.id)?.wake();
      }
    },
    async stop() {
      const reason = "This node no longer follows its gateway";
      const stopping = reconciler.stop()
        .then(() => Promise.all(watchers.values().map((watcher) => watcher.stop(reason))));
      await finishesWithin(clients.services.clock, STOP_PATIENCE_MS, stopping);
    },
  };
}
