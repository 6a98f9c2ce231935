import pLimit from "p-limit";
import { isOfType } from "../../domain/catalogue.ts";
import { REPLACED_REASON } from "../../domain/access-point/decider.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Membership } from "./membership.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Origin } from "../runtime/origin.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

const LEFTOVER_CONCURRENCY = 256;

/** Ends the session that the log shows for an AP, if there is a reason to. */
async function endSession(
  { ledger }: Services,
  serial: string,
  whyEnded: (session: { id: string; node: string }) => string | null,
  origin: Origin,
): Promise<void> {
  const { session } = accessPointState(ledger.models, serial);
  const reason = session && whyEnded(session);
  if (!reason) return;
  await ledger.accessPoint(serial, { type: "Disconnect", sessionId: session.id, reason }, origin);
}

function whyNodeIsGone({ ledger }: Services, name: string): string | null {
  const status = ledger.models.nodes.members.get(name)?.status;
  return status === "up" ? null : `Node ${name} ${status === "lost" ? "was lost" : "has stopped"}`;
}

/** Call before accepting APs: whatever the log shows on this node was cut off by a crash. */
export async function closeLeftovers(services: Services): Promise<void> {
  const origin = systemOrigin(services);
  const whyEnded = ({ node }: { node: string }): string | null =>
    node === services.node ? "The controller stopped unexpectedly" : whyNodeIsGone(services, node);
  const shownOnline = [...services.ledger.models.accessPoints].filter(([, { session }]) => session);
  await pLimit(LEFTOVER_CONCURRENCY)
    .map(shownOnline, ([serial]) => endSession(services, serial, whyEnded, origin));
}

/** Under the lease: no AP stays shown on a node that is gone. */
export function orphanedSessions(services: Services): Reactor {
  const reconciler = new Reconciler(
    "orphaned-sessions",
    services,
    (serial, cause) =>
      endSession(
        services,
        serial,
        ({ node }) => whyNodeIsGone(services, node),
        systemOrigin(services, cause),
      ),
  );

  function checkAll(cause?: RecordedEvent): void {
    for (const [serial, { session }] of services.ledger.models.accessPoints) {
      if (session && whyNodeIsGone(services, session.node)) reconciler.check(serial, cause);
    }
  }

  checkAll();
  return {
    onEvent(event) {
      if (["NodeLost", "NodeStopped", "NodeRemoved"].includes(event.type)) checkAll(event);
      if (event.type === "AccessPointConnected") reconciler.check(serialOf(event)!, event);
    },
    stop: () => reconciler.stop(),
  };
}

/** Keeps this node's sockets and the log's account of them in agreement. */
export function presence(
  services: Services,
  sessions: ApSessions,
  membership: Membership,
): Reactor {
  const reconciler = new Reconciler("presence", services, async (serial, cause) => {
    if (!membership.isUp()) return;
    const origin = systemOrigin(services, cause);
    // A write whose outcome was unknown can land after its socket has closed.
    const whyEnded = ({ id, node }: { id: string; node: string }): string | null =>
      node === services.node && !sessions.isOpen(serial, id) ? "The connection was lost" : null;
    await endSession(services, serial, whyEnded, origin);
    // The other nodes end the sessions of one that they take for lost, though its APs may remain.
    if (!accessPointState(services.ledger.models, serial).session) {
      await sessions.current(serial)?.announceAgain(origin);
    }
  });

  function onEvent(event: RecordedEvent): void {
    if (event.type === "NodeStarted") {
      for (const serial of sessions.serials()) reconciler.check(serial, event);
    } else if (isOfType(event, ["AccessPointConnected"])) {
      const serial = serialOf(event)!;
      const { sessionId, node } = event.data;
      const session = sessions.current(serial);
      if (session && session.id < sessionId) session.drop(REPLACED_REASON);
      if (node === services.node) reconciler.check(serial, event);
    } else if (event.type === "AccessPointDisconnected" && sessions.current(serialOf(event)!)) {
      reconciler.check(serialOf(event)!, event);
    }
  }

  return { onEvent, stop: () => reconciler.stop() };
}
