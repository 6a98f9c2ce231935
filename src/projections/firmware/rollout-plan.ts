// What a rollout does next, and which APs an assignment's rollout takes up.
import { isOpen, type UpgradeOrder } from "../../domain/access-point/upgrade.ts";
import type { FirmwareEvent } from "../../domain/firmware/events.ts";
import type { Rollout, Target, TargetResult } from "../../domain/firmware/model.ts";
import { extend, settle } from "../../domain/firmware/rollouts.ts";
import { targetOf, targetsOf } from "../../domain/firmware/state.ts";
import { describeWindow, isInWindow } from "../../domain/firmware/window.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { syncPausedSince } from "../../domain/network/state.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { isFreeToUpgrade, whyNotUpgrade } from "./eligibility.ts";
import { requiredFirmware } from "./required.ts";

/** An AP that falls back to its old firmware is upgraded once more, and then left. */
const MAX_SUCCESSES = 2;
/** So many APs fit one append, even with an event each. The rest follow at the next look. */
const MAX_AT_ONCE = 1_000;

export interface RolloutPlan {
  events: FirmwareEvent[];
  /** The APs of the current wave that have yet to be ordered. */
  unordered: string[];
  /** Why it stands still. Before `until`, no waiting AP's return changes that. */
  waiting?: { reason: string; until?: number };
}

export function orderOf({ firmware }: Models, rollout: Rollout): UpgradeOrder {
  const { id: firmwareId, version, release } = firmware.images.get(rollout.firmwareId)!;
  return {
    id: `${rollout.id}.${rollout.waves}`,
    firmwareId,
    version,
    release,
    rolloutId: rollout.id,
  };
}

function whySkip(models: Models, rollout: Rollout, serial: string): string | null {
  const image = models.firmware.images.get(rollout.firmwareId)!;
  const required = requiredFirmware(models, serial);
  if (required?.source === "access-point" && required.image.id !== image.id) {
    return "The AP has an assignment of its own";
  }
  const listed = models.network.accessPoints.has(serial);
  if (listed && rollout.scope && required?.rollout.id !== rollout.id) {
    return "The assignment no longer applies to the AP";
  }
  return whyNotUpgrade(models, serial, image, rollout);
}

/** What became of an AP in a wave. The order's id ties the two streams together across a crash. */
function resultOf(models: Models, rollout: Rollout, target: Target): TargetResult | "open" | "due" {
  const { serial } = target;
  const { upgrade } = accessPointState(models, serial);
  if (upgrade?.id === `${rollout.id}.${target.wave}`) {
    if (isOpen(upgrade)) return "open";
    const { status, reason } = upgrade;
    if (status !== "offline") return { serial, status: status as Target["status"], reason };
  } else if (rollout.status === "running" && isFreeToUpgrade(models, serial)) {
    if (whySkip(models, rollout, serial) === null) return "due";
  }
  return { serial, status: rollout.status === "cancelled" ? "cancelled" : "waiting", reason: null };
}

function whyHalt(rollout: Rollout, targets: Target[]): string | null {
  const failed = targets.filter(({ status, excused }) => status === "failed" && !excused);
  const [first] = failed;
  if (!first) return null;
  if (!rollout.proven && rollout.canary > 0) {
    return `The canary ${first.serial} failed: ${first.reason}`;
  }
  if (failed.length < rollout.maxFailures) return null;
  return `Upgrades that failed: ${failed.length}, such as ${first.serial}: ${first.reason}`;
}

function nextWave(models: Models, rollout: Rollout, targets: Target[], now: number): RolloutPlan {
  const { id, canary, soakMinutes, waveSize, window, proven } = rollout;
  const act = (event: FirmwareEvent): RolloutPlan => ({ events: [event], unordered: [] });
  const wait = (reason: string, until?: number): RolloutPlan => ({
    events: [],
    unordered: [],
    waiting: { reason, until },
  });
  const having = (wanted: Target["status"]) => targets.filter(({ status }) => status === wanted);
  const waiting = having("waiting");
  const succeeded = having("succeeded");
  if (waiting.length === 0) return act({ type: "RolloutCompleted", data: { id } });

  const canariesDue = proven ? 0 : Math.max(0, canary - succeeded.length);
  if (!proven && canariesDue === 0 && succeeded.length > 0) {
    const until = Math.max(...succeeded.map(({ since }) => Date.parse(since))) +
      soakMinutes * MINUTE;
    if (now < until) {
      return wait(`The canaries must stay up until ${new Date(until).toISOString()}`, until);
    }
    const lost = succeeded.find(({ serial }) => !accessPointState(models, serial).session);
    const reason = `The canary ${lost?.serial} went offline after its upgrade`;
    if (lost) return act({ type: "RolloutHalted", data: { id, reason } });
  }
  if (syncPausedSince(models.network) !== null) return wait("Sync is paused", Infinity);
  if (window && !isInWindow(window, now)) {
    return wait(`The window is ${describeWindow(window)}`, now - now % MINUTE + MINUTE);
  }
  const serials = waiting.values().map(({ serial }) => serial)
    .filter((serial) => isFreeToUpgrade(models, serial)).take(canariesDue || waveSize).toArray();
  if (serials.length === 0) return wait(`APs that are offline or busy: ${waiting.length}`);
  const wave = { id, wave: rollout.waves + 1, canary: canariesDue > 0, serials };
  return act({ type: "RolloutWaveStarted", data: wave });
}

/** One step. Each event that it gives is followed by another look. */
export function planRollout(models: Models, rollout: Rollout, now: number): RolloutPlan {
  const { id, status } = rollout;
  const targets = targetsOf(models.firmware, rollout);
  const wave = targets.filter(({ status }) => status === "upgrading")
    .map((target) => ({ serial: target.serial, result: resultOf(models, rollout, target) }));
  const results = wave.flatMap(({ result }) => typeof result === "string" ? [] : result);
  if (results.length > 0 || status !== "running") {
    return { events: settle(id, results), unordered: [] };
  }

  const reason = whyHalt(rollout, targets);
  if (reason) return { events: [{ type: "RolloutHalted", data: { id, reason } }], unordered: [] };
  if (wave.length > 0) {
    const unordered = wave.filter(({ result }) => result === "due").map(({ serial }) => serial);
    return {
      events: [],
      unordered,
      waiting: { reason: `Wave ${rollout.waves} is under way`, until: Infinity },
    };
  }
  const skips = targets.values().flatMap(({ serial, status }): TargetResult[] => {
    const reason = status === "waiting" && whySkip(models, rollout, serial);
    return reason ? [{ serial, status: "skipped", reason }] : [];
  }).take(MAX_AT_ONCE).toArray();
  if (skips.length > 0) return { events: settle(id, skips), unordered: [] };
  return nextWave(models, rollout, targets, now);
}

/** Puts those of these APs that are behind their required firmware into its rollout. */
export function enforce(models: Models, serials: Iterable<string>): FirmwareEvent[] {
  const due = Iterator.from(serials).flatMap((serial) => {
    const rollout = requiredFirmware(models, serial)?.rollout;
    if (!rollout || rollout.status === "cancelled" || models.firmware.waitingIn.has(serial)) {
      return [];
    }
    const { status = "skipped", successes = 0 } = targetOf(models.firmware, rollout.id, serial) ??
      {};
    const mayTry = (status === "skipped" || status === "succeeded") && successes < MAX_SUCCESSES;
    return mayTry && !isOpen(accessPointState(models, serial).upgrade) &&
        whySkip(models, rollout, serial) === null
      ? [{ serial, id: rollout.id }]
      : [];
  }).take(MAX_AT_ONCE);
  return [...Map.groupBy(due, ({ id }) => id)]
    .flatMap(([id, group]) => extend(models.firmware, id, group.map(({ serial }) => serial)));
}
