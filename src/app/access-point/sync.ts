import { ROOM_EVENTS } from "../../domain/network/events.ts";
import { isOfType } from "../../domain/catalogue.ts";
import type { NewEvent, RecordedEvent } from "../../domain/shared/event.ts";
import { awaitsAutoApproval } from "../../domain/network/access-points.ts";
import { NETWORK_STREAM, serialOf } from "../../domain/streams.ts";
import { approve } from "./administration.ts";
import { type ApSession, DELETED_REASON } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { pushConfiguration } from "./push-configuration.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

/** Keeps each AP connected to this node approved, configured or dropped, as intended. */
export function accessPointSync(services: Services, sessions: ApSessions): Reactor {
  /** An edit that has to wait for a push in flight is still the cause of the next one. */
  const waitingEdits = new WeakMap<ApSession, NewEvent>();

  const reconciler = new Reconciler("access-point-sync", services, async (serial, trigger) => {
    const session = sessions.current(serial);
    if (!session) return;
    const edit = waitingEdits.get(session);
    const origin = systemOrigin(services, edit ?? trigger);
    if (awaitsAutoApproval(services.ledger.models.network, serial)) {
      return void await approve(services, serial, { automatic: true }, origin);
    }
    const waitUntil = await pushConfiguration(services, session, origin);
    if (!waitUntil && waitingEdits.get(session) === edit) waitingEdits.delete(session);
    return waitUntil;
  });

  function onEvent(event: RecordedEvent): void {
    if (isOfType(event, ROOM_EVENTS) || event.type === "ChangeSetApplied") return;
    const serial = serialOf(event);
    const isEdit = event.stream === NETWORK_STREAM || event.type === "GatewaySyncEnabled";
    for (const affected of serial ? [serial] : isEdit ? sessions.serials() : []) {
      const session = sessions.current(affected);
      if (!session) continue;
      if (event.type === "AccessPointDeleted") session.drop(DELETED_REASON, event.metadata.actor);
      if (isEdit) waitingEdits.set(session, event);
      reconciler.check(affected, event);
    }
  }

  return { onEvent, stop: () => reconciler.stop() };
}
