import { PKI_STREAM, serialOf } from "../../domain/streams.ts";
import { whyNotAdmit } from "../../projections/pki/admission.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Reactor } from "../runtime/reactor.ts";
import type { Services } from "../runtime/services.ts";

/** On every node: drops an AP the moment that its certificate or its CA no longer counts. */
export function admission({ ledger: { models } }: Services, sessions: ApSessions): Reactor {
  return {
    onEvent(event) {
      const revokes = event.type === "CertificatesRevoked";
      if (!revokes && event.stream !== PKI_STREAM) return;
      for (const session of sessions.all(revokes ? serialOf(event)! : undefined)) {
        const reason = whyNotAdmit(models, session.peer);
        if (reason) session.drop(reason, event.metadata.actor);
      }
    },
    stop: () => Promise.resolve(),
  };
}
