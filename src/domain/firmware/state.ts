import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import type { FirmwareEvent } from "./events.ts";
import type { Assignment, Fetch, FirmwareImage, Rollout, Scope, Target } from "./model.ts";

export interface FirmwareState {
  images: Map<string, FirmwareImage & { addedAt: string }>;
  fetches: Map<string, Fetch>;
  /** By `scopeKey`. */
  assignments: Map<string, Assignment>;
  rollouts: Map<string, Rollout>;
  /** By rollout and serial. */
  targets: Map<string, Target>;
  /** By serial: the one rollout in which the AP waits. */
  waitingIn: Map<string, string>;
}

export function initial(tables: Tables = emptyTables): FirmwareState {
  return {
    images: tables("firmware-images"),
    fetches: tables("firmware-fetches"),
    assignments: tables("firmware-assignments"),
    rollouts: tables("rollouts"),
    targets: tables("rollout-targets"),
    waitingIn: tables("rollout-queues"),
  };
}

export function scopeKey(scope: Scope): string {
  return "serial" in scope
    ? `ap ${scope.serial} ${scope.registrationId}`
    : `profile ${scope.profileId} ${scope.compatibility}`;
}

export function targetOf(state: FirmwareState, id: string, serial: string): Target | undefined {
  return state.targets.get(`${id} ${serial}`);
}

export function targetsOf(state: FirmwareState, { id, serials }: Rollout): Target[] {
  return serials.map((serial) => targetOf(state, id, serial)!);
}

export function isUnfinished({ status }: Rollout): boolean {
  return status === "running" || status === "halted";
}

type TargetChange = Partial<Target> & Pick<Target, "serial" | "status" | "since">;

function changeTarget(state: FirmwareState, id: string, change: TargetChange): void {
  const { serial, status } = change;
  const before = targetOf(state, id, serial);
  const successes = (before?.successes ?? 0) + (status === "succeeded" ? 1 : 0);
  const fresh = { reason: null, wave: before?.wave ?? null, successes, excused: false };
  state.targets.set(`${id} ${serial}`, { ...fresh, ...change });
  if (status === "waiting") state.waitingIn.set(serial, id);
  else if (state.waitingIn.get(serial) === id) state.waitingIn.delete(serial);
}

type RolloutEvent = Extract<FirmwareEvent, { type: `Rollout${string}` }>;

function evolveRollout(state: FirmwareState, { type, data }: RolloutEvent, since: string): void {
  const { rollouts } = state;
  const { id } = data;
  if (type === "RolloutCreated") {
    const fresh = { reason: null, createdAt: since, serials: [], waves: 0, proven: false };
    return void rollouts.set(id, { ...data, status: "running", ...fresh });
  }
  const rollout = rollouts.get(id)!;
  const having = (status: Target["status"]): Target[] =>
    targetsOf(state, rollout).filter((target) => target.status === status);
  switch (type) {
    case "RolloutExtended": {
      const fresh = data.serials.filter((serial) => !targetOf(state, id, serial));
      for (const serial of data.serials) {
        changeTarget(state, id, { serial, status: "waiting", since });
      }
      return updateRow(rollouts, id, {
        serials: rollout.serials.concat(fresh),
        status: rollout.status === "completed" ? "running" : rollout.status,
      });
    }
    case "RolloutWaveStarted": {
      const { wave, serials, canary } = data;
      for (const serial of serials) {
        changeTarget(state, id, { serial, status: "upgrading", wave, since });
      }
      return updateRow(rollouts, id, { waves: wave, proven: !canary });
    }
    case "RolloutTargetsSettled": {
      const { serials, status, reason } = data;
      for (const serial of serials) changeTarget(state, id, { serial, status, reason, since });
      return;
    }
    case "RolloutHalted":
      return updateRow(rollouts, id, { status: "halted", reason: data.reason });
    case "RolloutResumed":
      for (const target of having("failed")) changeTarget(state, id, { ...target, excused: true });
      return updateRow(rollouts, id, { status: "running", reason: null, proven: data.proven });
    case "RolloutCompleted":
      return updateRow(rollouts, id, { status: "completed" });
    case "RolloutCancelled":
      for (const { serial } of having("waiting")) {
        changeTarget(state, id, { serial, status: "cancelled", since });
      }
      return updateRow(rollouts, id, { status: "cancelled", reason: data.reason });
  }
}

export function evolve(state: FirmwareState, event: FirmwareEvent, time: string): FirmwareState {
  const { images, fetches, assignments } = state;
  switch (event.type) {
    case "FirmwareAdded":
      images.set(event.data.id, { ...event.data, addedAt: time });
      break;
    case "FirmwareVersionStated":
      updateRow(images, event.data.id, { ...event.data, versionSource: "operator", release: null });
      break;
    case "FirmwareDeleted":
      images.delete(event.data.id);
      break;
    case "FirmwareFetchRequested": {
      const fresh = { reason: null, bytes: 0, totalBytes: null, firmwareId: null, startedAt: time };
      fetches.set(event.data.id, { ...event.data, status: "running", ...fresh });
      break;
    }
    case "FirmwareFetchProgressed":
    case "FirmwareFetchEnded":
      updateRow(fetches, event.data.id, event.data);
      break;
    case "FirmwareAssigned":
      assignments.set(scopeKey(event.data.scope), event.data);
      break;
    case "FirmwareUnassigned":
      assignments.delete(scopeKey(event.data.scope));
      break;
    default:
      evolveRollout(state, event, time);
  }
  return state;
}
