import { activeRevocation } from "../../domain/access-point/identity.ts";
import { hostNames } from "../../domain/nodes/state.ts";
import { liveAuthorities, servingAuthority } from "../../domain/pki/state.ts";
import { PKI_STREAM, serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import {
  heldCertificate,
  nextRenewalTry,
  renewalNeed,
  renewalTime,
} from "../../projections/pki/renewal.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { runTask } from "../link/send-command.ts";
import { isBusy } from "../access-point/push-configuration.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";

/** Each restarts an AP's client, so a rotation must not reach a whole site at once. */
const AT_ONCE = 8;
const GREETING_MS = 5_000;

/**
 * On every node: renews its APs' certificates and trust by script. The stock `reenroll` would ask
 * OpenLAN's EST server, and releases before v4.1 have none.
 */
export function certificateRenewal(services: Services, sessions: ApSessions): Reactor {
  const { ledger, clock } = services;
  const { models } = ledger;

  const reconciler = new Reconciler("certificate-renewal", services, async (serial, cause) => {
    const session = sessions.current(serial);
    const { identity, session: shown, capabilities } = accessPointState(
      models,
      serial,
    );
    if (
      !session || session.id !== shown?.id || session.peer.gateway || activeRevocation(identity)
    ) return;
    if (models.network.accessPoints.get(serial)?.approval !== "approved") return;
    const need = renewalNeed(models.pki, identity, clock.now());
    if (!need) return renewalTime(models.pki, heldCertificate(identity)!) ?? undefined;
    // Until its capabilities have been read too, no push is seen to be due.
    const greeted = Date.parse(shown.since) + GREETING_MS;
    if (!capabilities && greeted > clock.now()) return greeted;
    if (isBusy(services, serial)) return;
    if (nextRenewalTry(identity) > clock.now()) return nextRenewalTry(identity);

    const origin = systemOrigin(services, cause);
    const restarts = need === "certificate";
    const authorityIds = liveAuthorities(models.pki).map(({ id }) => id);
    const ca = servingAuthority(models.pki, clock.now()).id;
    const task = {
      step: restarts ? "renew" : "retrust",
      serial,
      ca,
      names: hostNames(models.nodes),
    } as const;
    const started = { type: "RenewalStarted", data: { restarts } } as const;
    await ledger.accessPoint(serial, { type: "NoteRenewal", news: started }, origin);
    const { outcome, reason } = await runTask(session, task);
    await ledger.accessPoint(serial, {
      type: "NoteRenewal",
      news: outcome === "succeeded"
        ? { type: "TrustInstalled", data: { authorityIds } }
        : { type: "RenewalFailed", data: { reason } },
    }, origin);
  }, AT_ONCE);

  return {
    onEvent(event) {
      const serial = serialOf(event);
      const affected = serial ? [serial] : event.stream === PKI_STREAM ? sessions.serials() : [];
      for (const serial of affected) if (sessions.current(serial)) reconciler.check(serial, event);
    },
    stop: () => reconciler.stop(),
  };
}
