// Moves an AP from its gateway to direct management.
import { isOpen } from "../../domain/access-point/upgrade.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { liveAuthorities } from "../../domain/pki/state.ts";
import { serialOf } from "../../domain/streams.ts";
import { isDirect, requireWritable } from "../../projections/gateways/membership.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { directionsFor, hostsLines } from "../adoption/directions.ts";
import { sessionOf } from "../cluster/commands.ts";
import type { Enrollment } from "../pki/enrollment.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { runTask } from "../link/send-command.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Lan } from "../ports/lan.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";

/** The script may take a minute, and the AP tries for another before it goes back. */
const PATIENCE_MINUTES = 3;

export async function startTakeover(
  services: Services,
  serial: string,
  origin: Origin,
): Promise<void> {
  const { ledger } = services;
  const { models } = ledger;
  directionsFor(services, serial);
  if (isDirect(models, serial)) throw new Refusal("conflict", "The AP is on no gateway");
  if (models.network.accessPoints.get(serial)!.approval !== "approved") {
    throw new Refusal("conflict", "The AP is not approved");
  }
  requireWritable(models, serial);
  sessionOf(models, serial);
  if (isOpen(accessPointState(models, serial).upgrade)) {
    throw new Refusal("conflict", "The AP is being upgraded");
  }
  await ledger.accessPoint(serial, { type: "StartTakeover" }, origin);
}

/** Under the lease, where the gateways' sessions are. The AP's arrival is what ends it well. */
export function takeoverRunner(
  services: Services,
  sessions: ApSessions,
  { lan, enrollment }: { lan: Lan; enrollment: Enrollment },
): Reactor {
  const { ledger, clock } = services;
  const { models } = ledger;
  /** One that another node began may have been sent, so it is only waited for. */
  const unsent = new Set<string>();

  /** Gives why it cannot work, if so. */
  async function send(serial: string, origin: Origin): Promise<string | undefined> {
    const session = sessions.current(serial);
    if (!session?.peer.gateway) return "The AP went offline";
    // Once the AP has left, the gateway cannot say what it runs.
    await session.link.checkUplink?.();
    const { ntp: _, ...directions } = directionsFor(services, serial);
    const trusts = liveAuthorities(models.pki).map(({ id }) => id);
    const hosts = await hostsLines(services, lan, null);
    const { token } = await enrollment.issueToken(serial, origin, trusts);
    const task = { step: "take-over", ...directions, hosts, serial, token } as const;
    const { outcome, reason } = await runTask(session, task);
    // With no answer, it may be on its way.
    return outcome === "failed" ? reason : undefined;
  }

  const reconciler = new Reconciler("takeover", services, async (serial, cause) => {
    const { takeover } = accessPointState(models, serial).gateway;
    const isUnsent = unsent.delete(serial);
    if (takeover?.status !== "running") return;
    const origin = systemOrigin(services, cause);
    const failure = isUnsent ? await send(serial, origin).catch(messageOf) : undefined;
    const deadline = Date.parse(takeover.startedAt) + PATIENCE_MINUTES * MINUTE;
    if (!failure && clock.now() < deadline) return deadline;
    const reason = failure ?? `The AP did not connect within ${PATIENCE_MINUTES} minutes. ` +
        `It goes back to the gateway by itself; \`airledger doctor ${serial}\` may say why`;
    await ledger.accessPoint(serial, { type: "FailTakeover", reason }, origin);
  }, 16);

  for (const [serial, { gateway }] of models.accessPoints) {
    if (gateway.takeover?.status === "running") reconciler.check(serial);
  }
  return {
    onEvent(event) {
      if (event.type !== "TakeoverStarted") return;
      unsent.add(serialOf(event)!);
      reconciler.check(serialOf(event)!, event);
    },
    stop: () => reconciler.stop(),
  };
}
