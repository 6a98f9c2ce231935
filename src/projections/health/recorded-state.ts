// The conditions that follow from the permanent streams and the time alone.
import { sortedBy } from "../../domain/shared/decider.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { noticesOf } from "../../domain/notices/state.ts";
import { clipped, quoted } from "../../domain/shared/text.ts";
import { gatewayOf } from "../gateways/membership.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { reviewAgent } from "./agent.ts";
import { reviewHazards } from "./hazards.ts";
import { reviewProvisioning } from "./provisioning.ts";
import { clearTurnedOff } from "./reported.ts";
import { Review } from "./review.ts";
import { FLAPPING_DROPS, LOOPING_BOOTS, STEADY } from "../models/stability.ts";

const UNSTEADY_WITHIN_MINUTES = 30;
const STEADY_AFTER_MINUTES = 15;
const CRASH_SHOWN_MINUTES = 60;

export interface Moment {
  now: number;
  /** Nobody can be blamed for being away while the controller was. */
  watchingSince: number;
}

function graceOver(
  models: Models,
  review: Review,
  since: string,
  { watchingSince }: Moment,
): boolean {
  const grace = settingsOf(models.network).offlineGraceMinutes * MINUTE;
  return review.reached(Math.max(Date.parse(since), watchingSince) + grace);
}

/** A loop of reboots flaps the link too. One notice says it. */
function reviewStability(models: Models, serial: string, review: Review): void {
  const { drops, boots, crashedAt } = models.stability.get(serial) ?? STEADY;
  if (crashedAt !== null && !review.reached(crashedAt + CRASH_SHOWN_MINUTES * MINUTE)) {
    review.wrong(
      "crash",
      "warning",
      "The AP restarted after a crash; its rebootLog frame has the trace",
    );
  } else review.fine("crash", `No crash for ${CRASH_SHOWN_MINUTES} minutes`);

  const lastTrouble = Math.max(drops.at(-1) ?? 0, boots.at(-1) ?? 0);
  if (review.reached(lastTrouble + STEADY_AFTER_MINUTES * MINUTE)) {
    for (const kind of ["reboot-loop", "link-flapping"] as const) {
      review.fine(kind, `No lost connection for ${STEADY_AFTER_MINUTES} minutes`);
    }
    return;
  }
  const repeats = (times: number[], count: number): boolean =>
    times.length >= count && lastTrouble - times[0]! <= UNSTEADY_WITHIN_MINUTES * MINUTE;
  const period = `times within ${UNSTEADY_WITHIN_MINUTES} minutes`;
  if (review.isOpen("reboot-loop") || repeats(boots, LOOPING_BOOTS)) {
    const reason = `The AP started again by itself ${LOOPING_BOOTS} ${period}`;
    review.wrong("reboot-loop", "critical", reason);
    review.fine("link-flapping", "It is a reboot loop");
  } else if (repeats(drops, FLAPPING_DROPS)) {
    const reason = `The AP lost its connection ${FLAPPING_DROPS} ${period}`;
    review.wrong("link-flapping", "warning", reason);
  }
}

export function reviewAccessPoint(models: Models, serial: string, moment: Moment): Review {
  const review = new Review(noticesOf(models.notices, { serial, node: null }), moment.now);
  if (models.network.accessPoints.get(serial)?.approval !== "approved") {
    for (const { kind, radio } of review.open) review.fine(kind, "The AP was deleted", radio);
    return review;
  }
  const { session, lastDisconnect, lastPush } = accessPointState(models, serial);
  reviewStability(models, serial, review);
  reviewProvisioning(models, serial, review);
  reviewAgent(models, serial, review);
  reviewHazards(models, serial, review);
  clearTurnedOff(review, settingsOf(models.network).noticeThresholds);
  if (session) review.fine("ap-offline", "The AP is connected again");
  else if (gatewayOf(models, serial)?.status?.online === false) {
    review.fine("ap-offline", "Its gateway is offline, so nothing is known of it");
  } else if (lastDisconnect && graceOver(models, review, lastDisconnect.time, moment)) {
    review.wrong(
      "ap-offline",
      "critical",
      `Offline since ${lastDisconnect.time}: ${lastDisconnect.reason}`,
    );
  }

  // It stays open through further tries, until one of them works.
  const outcome = lastPush?.outcome;
  if (outcome?.status === "applied") review.fine("config-rejected", "A configuration was applied");
  if (outcome?.status === "rejected" || outcome?.status === "withheld") {
    const details = "details" in outcome ? outcome.details : [];
    review.wrong(
      "config-rejected",
      "critical",
      clipped([outcome.reason, ...details].join(". "), 500),
    );
  }
  return review;
}

/** One notice names them all. A gateway that is being tried anew changes nothing. */
export function reviewGateways(models: Models, review: Review, moment: Moment): void {
  const all = sortedBy(models.gateways.values(), ({ name }) => name);
  const reasons = all
    .filter(({ status, statusSince }) =>
      status?.online === false && graceOver(models, review, statusSince, moment)
    )
    .map(({ name, status }) => `Gateway ${quoted(name)} is offline: ${status!.reason}`);
  if (reasons.length > 0) {
    review.wrong("gateway-offline", "critical", clipped(reasons.join(". "), 500));
  } else if (all.every(({ status }) => status?.online)) {
    review.fine("gateway-offline", "No gateway is offline");
  }
}

export function reviewNode(models: Models, name: string, moment: Moment): Review {
  const review = new Review(noticesOf(models.notices, { serial: null, node: name }), moment.now);
  const node = models.nodes.members.get(name);
  if (!node || node.status === "up") {
    review.fine("node-down", node ? "The node is up again" : "The node was removed");
    if (!node) review.fine("certificate-expiry", "The node was removed");
  } else if (node.status === "lost") {
    review.wrong("node-down", "critical", `The node was found silent at ${node.statusSince}`);
  } else if (graceOver(models, review, node.statusSince, moment)) {
    const reason = `The node was stopped at ${node.statusSince}; start it, or remove it`;
    review.wrong("node-down", "warning", reason);
  }
  return review;
}
