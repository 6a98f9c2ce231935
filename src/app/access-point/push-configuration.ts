import { runningAdoption } from "../../domain/access-point/adoption.ts";
import { planPush } from "../../domain/access-point/push-plan.ts";
import { isOpen } from "../../domain/access-point/upgrade.ts";
import { nextUuid } from "../../domain/access-point/uuid.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import {
  type ExpectedConfig,
  expectedConfig,
} from "../../projections/expected-state/expected-config.ts";
import { whyHeld } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import type { ApLink } from "../ports/ap-link.ts";
import { unsealed } from "../runtime/secrets.ts";
import type { Services } from "../runtime/services.ts";

const NO_UUID_LEFT = "The AP holds the highest possible configuration uuid; factory-reset it";

export interface PushTarget {
  serial: string;
  id: string;
  link: ApLink;
}

/** A push whose recording has not been confirmed. It may still turn up in the log. */
const unsent = new WeakMap<PushTarget, { uuid: number; fingerprint: string; send(): void }>();

/**
 * Applying a configuration reloads the AP's network, so longer work lets a push go first. It waits
 * for one try only: new firmware may be what an AP that never answers needs.
 */
export function pushGoesFirst({ ledger: { models }, clock }: Services, serial: string): boolean {
  const state = accessPointState(models, serial);
  const expected = expectedConfig(models, serial);
  if (!expected || whyHeld(models, serial)) return false;
  return (state.lastPush?.outcome.status === "awaited" && state.lastPush.attempt === 1) ||
    planPush(state, expected.fingerprint, clock.now()).action === "push";
}

/** Whether work that can wait should: a push, an upgrade or an adoption comes first. */
export function isBusy(services: Services, serial: string): boolean {
  const { upgrade, ssh } = accessPointState(services.ledger.models, serial);
  return pushGoesFirst(services, serial) || isOpen(upgrade) || Boolean(runningAdoption(ssh));
}

const lastRendered = new WeakMap<PushTarget, { from: unknown[]; fingerprint?: string }>();

/** A push is looked at again when it is sent and answered. Then its fingerprint is enough. */
function expectedBy(models: Models, target: PushTarget): Partial<ExpectedConfig> {
  const { capabilities, firmware, gateway } = accessPointState(models, target.serial);
  const from = [models.revisions.get(NETWORK_STREAM), capabilities, firmware, gateway.id];
  const last = lastRendered.get(target);
  if (last?.from.every((part, index) => part === from[index])) return last;
  const expected = expectedConfig(models, target.serial);
  lastRendered.set(target, { from, fingerprint: expected?.fingerprint });
  return expected ?? {};
}

/** Sends an AP its configuration if one is due. Returns when to look again, if ever. */
export async function pushConfiguration(
  { ledger, sealer, clock, log }: Services,
  target: PushTarget,
  origin: Origin,
): Promise<number | void> {
  const { models } = ledger;
  const { serial, id: sessionId, link } = target;
  const state = accessPointState(models, serial);
  if (state.session?.id !== sessionId) return;
  const { fingerprint, config: rendered } = expectedBy(models, target);
  if (fingerprint === undefined) return;
  const late = unsent.get(target);
  if (
    late && late.uuid === state.lastPush?.uuid && late.fingerprint === state.lastPush.fingerprint
  ) {
    unsent.delete(target);
    late.send();
  }
  if (whyHeld(models, serial)) return;
  const plan = planPush(state, fingerprint, clock.now());
  if (plan.action !== "push") return plan.action === "wait" ? plan.until : undefined;

  if (link.checkUplink) {
    await link.checkUplink();
    if (whyHeld(models, serial)) return;
    // The gateway takes a while to answer, and the fingerprint may be out of date by then.
    if (expectedBy(models, target).fingerprint !== fingerprint) return clock.now();
  }

  const withhold = async (reason: string): Promise<void> => {
    const push = { sessionId, fingerprint, now: clock.now() };
    await ledger.accessPoint(serial, { type: "WithholdConfiguration", reason, ...push }, origin);
    log.warn("Withheld a configuration", { serial, reason });
  };

  const uuid = nextUuid(state.highestUuid, clock.now());
  if (uuid === null) return withhold(NO_UUID_LEFT);
  const config = { uuid, ...rendered ?? expectedConfig(models, serial)!.config };
  const request = link.prepareConfigure({
    serial,
    uuid,
    config: await unsealed(config, sealer),
    acceptsCompressed: state.capabilities?.acceptsCompressed ?? false,
  });
  if ("impossible" in request) return withhold(request.impossible);

  // Recorded first: after a crash, a uuid that the AP may have seen must not be used again.
  const push = { sessionId, fingerprint, now: clock.now(), uuid, config };
  unsent.set(target, { uuid, fingerprint, send: request.send });
  const events = await ledger.accessPoint(serial, { type: "SendConfiguration", ...push }, origin);
  const stillApproved = models.network.accessPoints.get(serial)?.approval === "approved";
  if (events.length === 0 || !stillApproved) return;
  unsent.delete(target);
  request.send();
  log.debug("Sent a configuration", { serial, uuid });
}
