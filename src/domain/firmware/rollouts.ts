import { found, Refusal } from "../shared/errors.ts";
import type { FirmwareEvent } from "./events.ts";
import type { NewRollout, Rollout, Scope, TargetResult } from "./model.ts";
import { type FirmwareState, isUnfinished, scopeKey, targetsOf } from "./state.ts";

const MAX_UNFINISHED = 100;
/** So many serials, twice, fit one append. */
export const MAX_TAKEN_UP = 20_000;

/** An AP waits in one rollout at a time, so an old one never stands in a new one's way. */
export function extend(state: FirmwareState, id: string, serials: string[]): FirmwareEvent[] {
  if (serials.length === 0) return [];
  const taken = serials.filter((serial) => (state.waitingIn.get(serial) ?? id) !== id);
  const reason = "A later rollout took it over";
  const handovers = [...Map.groupBy(taken, (serial) => state.waitingIn.get(serial)!)]
    .flatMap(([id, serials]) =>
      settle(id, serials.map((serial) => ({ serial, status: "skipped", reason })))
    );
  return [...handovers, { type: "RolloutExtended", data: { id, serials } }];
}

export function settle(id: string, results: TargetResult[]): FirmwareEvent[] {
  const alike = Map.groupBy(results, ({ status, reason }) => `${status} ${reason}`);
  return [...alike.values()].map((group) => {
    const { status, reason } = group[0]!;
    const serials = group.map(({ serial }) => serial);
    return { type: "RolloutTargetsSettled", data: { id, status, reason, serials } };
  });
}

export function createRollout(
  state: FirmwareState,
  rollout: NewRollout,
  serials: string[],
): FirmwareEvent[] {
  found(state.images, rollout.firmwareId, "firmware", "firmwareId");
  const open = [...state.rollouts.values().filter((one) => !one.scope && isUnfinished(one))];
  if (!rollout.scope && open.length >= MAX_UNFINISHED) {
    throw new Refusal("conflict", `${MAX_UNFINISHED} rollouts are unfinished; cancel some first`);
  }
  return [{ type: "RolloutCreated", data: rollout }, ...extend(state, rollout.id, serials)];
}

export function cancelRollout(rollout: Rollout, reason: string): FirmwareEvent[] {
  const { id } = rollout;
  return isUnfinished(rollout) ? [{ type: "RolloutCancelled", data: { id, reason } }] : [];
}

export function withdraw(state: FirmwareState, scope: Scope, reason: string): FirmwareEvent[] {
  const assignment = state.assignments.get(scopeKey(scope));
  return assignment ? cancelRollout(state.rollouts.get(assignment.rolloutId)!, reason) : [];
}

/** With `retry`, the APs that failed wait again. Those that a cancellation stopped always do. */
export function resumeRollout(
  state: FirmwareState,
  rollout: Rollout,
  { retry }: { retry: boolean },
): FirmwareEvent[] {
  const { id, scope, status, firmwareId, canary } = rollout;
  found(state.images, firmwareId, "firmware");
  if (scope && state.assignments.get(scopeKey(scope))?.rolloutId !== id) {
    throw new Refusal("conflict", "The assignment that this rollout enforced has ended");
  }
  const targets = targetsOf(state, rollout);
  const again = targets
    .filter(({ status }) => status === "cancelled" || (retry && status === "failed"))
    .map(({ serial }) => serial).slice(0, MAX_TAKEN_UP);
  if (again.length === 0 && (status === "running" || status === "completed")) return [];
  const successes = targets.filter(({ status }) => status === "succeeded").length;
  const proven = rollout.proven || (status === "halted" && successes >= canary);
  return [...extend(state, id, again), { type: "RolloutResumed", data: { id, proven } }];
}
