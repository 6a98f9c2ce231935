import type { RecordedEvent } from "../../domain/shared/event.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { QUARTER, startOf } from "../../domain/kpis/tiers.ts";
import { DAY, HOUR, MINUTE } from "../../domain/shared/durations.ts";
import { FLEET, serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import type { Services } from "../runtime/services.ts";
import type { KpiLog } from "./kpi-log.ts";
import type { Sampler } from "./sampler.ts";

/** How long after its end a bucket stays open for reports that are on their way. */
const GRACE = MINUTE;
/** APs close theirs at different moments within this, and the fleet's follows them all. */
const SPREAD = 2 * MINUTE;
const EXPIRY_INTERVAL = 6 * HOUR;
/** After a start, APs get this long to reconnect before anyone looks after those that did not. */
const SETTLING = 2 * MINUTE;

interface Round {
  /** The horizon of the last closing. */
  closed: number;
  expiredAt: number;
}

function delayFor(subject: string): number {
  return GRACE + (subject === FLEET ? SPREAD : parseInt(sha256(subject).slice(0, 8), 16) % SPREAD);
}

/** Closes buckets and removes expired ones, for the subjects that are this reactor's. */
function upkeep(
  name: string,
  services: Services,
  log: KpiLog,
  sampler: Sampler,
  owns: (subject: string) => boolean,
): Reconciler {
  const { clock } = services;
  const rounds = new Map<string, Round>();
  // The fleet's buckets are gathered from the APs', so after a long stop those must wait a while.
  const expiresFrom = clock.now() + 5 * SETTLING;

  return new Reconciler(name, services, async (subject) => {
    if (!owns(subject)) return void rounds.delete(subject);
    const now = clock.now();
    const delay = delayFor(subject);
    const horizon = now - delay;
    const { closed, expiredAt = 0 } = rounds.get(subject) ?? {};
    const lastSample = subject === FLEET
      ? await log.close(FLEET, horizon, closed).then(() => now)
      : await sampler.close(subject, horizon, closed);
    const expires = now >= expiresFrom && Math.abs(now - expiredAt) >= EXPIRY_INTERVAL;
    if (expires) await log.removeExpired(subject, now);
    rounds.set(subject, { closed: horizon, expiredAt: expires ? now : expiredAt });

    const online = accessPointState(services.ledger.models, subject).session !== null;
    const isBusy = online || (lastSample !== null && lastSample > horizon - DAY);
    return isBusy ? startOf(QUARTER, horizon) + QUARTER.step + delay : now + EXPIRY_INTERVAL;
  });
}

/** Each node looks after the figures of the APs that it holds. */
export function connectedUpkeep(services: Services, log: KpiLog, sampler: Sampler): Reactor {
  const { models } = services.ledger;
  const owns = (serial: string): boolean =>
    accessPointState(models, serial).session?.node === services.node;
  const reconciler = upkeep("kpi-upkeep", services, log, sampler, owns);
  return {
    onEvent(event: RecordedEvent): void {
      if (event.type === "AccessPointDisconnected") sampler.forget(serialOf(event)!);
      // Later, so that a storm of reconnections does not wait behind this.
      if (event.type === "AccessPointConnected") reconciler.checkIn(GRACE, serialOf(event)!);
    },
    stop: () => reconciler.stop(),
  };
}

/** Under the lease: looks after the fleet's figures, and those of the APs that no node holds. */
export function orphanUpkeep(services: Services, log: KpiLog, sampler: Sampler): Reactor {
  const { models } = services.ledger;
  const owns = (subject: string): boolean => accessPointState(models, subject).session === null;
  const reconciler = upkeep("kpi-orphans", services, log, sampler, owns);
  reconciler.checkIn(0, FLEET);
  for (const serial of models.accessPoints.keys()) reconciler.checkIn(SETTLING, serial);
  return {
    onEvent(event: RecordedEvent): void {
      if (event.type !== "AccessPointDisconnected") return;
      // An AP that hung up by itself left no report without its sample.
      const byItself = event.metadata.actor.kind === "access-point";
      reconciler.checkIn(byItself ? SETTLING : 0, serialOf(event)!);
    },
    stop: () => reconciler.stop(),
  };
}
