import type { RecordedEvent } from "../../domain/event.ts";
import { awaitsAutoApproval } from "../../domain/network/access-points.ts";
import { NETWORK_STREAM, serialOf } from "../../domain/streams.ts";
import { approve } from "../access-points.ts";
import { DELETED_REASON } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { causedBy } from "../origin.ts";
import { type Services, systemActor } from "../services.ts";
import { pushConfiguration } from "./push-configuration.ts";
import type { Reactor } from "./reactor.ts";
import { Reconciler } from "./reconciler.ts";

/** Keeps each AP connected to this node approved, configured or dropped, as intended. */
export function accessPointSync(services: Services, sessions: ApSessions): Reactor {
  const reconciler = new Reconciler("access-point-sync", services, async (serial, cause) => {
    const session = sessions.current(serial);
    if (!session) return;
    const origin = causedBy(cause, systemActor(services));
    if (awaitsAutoApproval(services.ledger.models.network, serial)) {
      return void await approve(services, serial, { automatic: true }, origin);
    }
    return pushConfiguration(services, session, origin);
  });

  function onEvent(event: RecordedEvent): void {
    const serial = serialOf(event);
    if (serial === null) {
      if (event.stream !== NETWORK_STREAM) return;
      for (const connected of sessions.serials()) reconciler.check(connected, event);
    } else if (event.type === "AccessPointDeleted") {
      sessions.current(serial)?.drop(DELETED_REASON, event.metadata.actor);
    } else {
      reconciler.check(serial, event);
    }
  }

  return { onEvent, stop: () => reconciler.stop() };
}
