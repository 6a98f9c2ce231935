import { ROLLOUT_EVENTS } from "../../domain/firmware/events.ts";
import { isOfType } from "../../domain/catalogue.ts";
import { deadlineOf, isOpen } from "../../domain/access-point/upgrade.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Rollout, Scope } from "../../domain/firmware/model.ts";
import { targetsOf } from "../../domain/firmware/state.ts";
import { serialOf } from "../../domain/streams.ts";
import { enforce, orderOf, planRollout } from "../../projections/firmware/rollout-plan.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";

/** The events after which an AP may be fit for an upgrade, or done with one. */
const READINESS_EVENTS = [
  "AccessPointAdded",
  "AccessPointApproved",
  "AccessPointChanged",
  "AccessPointDeleted",
  "AccessPointReleased",
  "AccessPointSighted",
  "AccessPointImported",
  "AccessPointLeftGateway",
  "AccessPointConnected",
  "AccessPointDisconnected",
  "UpgradeOrdered",
  "UpgradeSent",
  "UpgradeAccepted",
  "UpgradeEnded",
  "AdoptionEnded",
  "TakeoverFailed",
  "CapabilitiesReported",
] as const;

/** The events after which any AP's required firmware, or its turn, may differ. */
const REQUIREMENT_EVENTS = [
  "FirmwareAssigned",
  "FirmwareUnassigned",
  "FirmwareVersionStated",
  "RolloutResumed",
  "RolloutCancelled",
  "AccessPointDeleted",
  "ProfileDeleted",
] as const;

function stillExists({ network }: Models, scope: Scope): boolean {
  return "serial" in scope
    ? network.accessPoints.get(scope.serial)?.registrationId === scope.registrationId
    : network.profiles.has(scope.profileId);
}

/** The AP's state moved on meanwhile, and the event that says so brings another look. */
function unlessOvertaken(error: unknown): void {
  if (!(error instanceof Refusal && error.kind === "conflict")) throw error;
}

/** Under the lease: moves rollouts on, enforces assignments, and ends upgrades that hang. */
export function rolloutRunner(services: Services): Reactor {
  const { ledger, clock } = services;
  const { models } = ledger;
  const { rollouts, assignments, waitingIn } = models.firmware;

  async function cancelWave(rollout: Rollout, origin: Origin): Promise<void> {
    for (const { serial, status } of targetsOf(models.firmware, rollout)) {
      if (status !== "upgrading") continue;
      if (accessPointState(models, serial).upgrade?.rolloutId !== rollout.id) continue;
      const cancel = { type: "CancelUpgrade", reason: "Its rollout was cancelled" } as const;
      await ledger.accessPoint(serial, cancel, origin).catch(unlessOvertaken);
    }
  }

  /** A plan looks at every AP, so a storm of reconnections must not ask for one each. */
  const heldUntil = new Map<string, number>();

  const runner = new Reconciler("rollouts", services, async (id, cause) => {
    heldUntil.delete(id);
    const origin = systemOrigin(services, cause);
    const plan = () => planRollout(models, rollouts.get(id)!, clock.now());
    if (rollouts.get(id)!.status === "cancelled") await cancelWave(rollouts.get(id)!, origin);
    const { events, unordered, waiting } = plan();
    if (events.length > 0) {
      await ledger.execute("firmware", { type: "Advance", plan: () => plan().events }, origin);
    }
    await Promise.all(unordered.map((serial) => {
      const order = orderOf(models, rollouts.get(id)!);
      return ledger.accessPoint(serial, { type: "OrderUpgrade", order }, origin).catch(
        unlessOvertaken,
      );
    }));
    if (waiting?.until && unordered.length === 0) heldUntil.set(id, waiting.until);
    // At once, in case what was planned has been overtaken with no event for this rollout.
    return events.length + unordered.length > 0 ? 0 : waiting?.until;
  });

  const expiry = new Reconciler("upgrade-expiry", services, async (serial, cause) => {
    const expire = { type: "ExpireUpgrade", now: clock.now() } as const;
    await ledger.accessPoint(serial, expire, systemOrigin(services, cause));
    const { upgrade } = accessPointState(models, serial);
    return isOpen(upgrade) ? deadlineOf(upgrade) : undefined;
  });

  /** The key is a serial, or empty for every AP. */
  const enforcer = new Reconciler("firmware-enforcement", services, async (key, cause) => {
    const origin = systemOrigin(services, cause);
    for (const { scope } of key ? [] : [...assignments.values()]) {
      if (!stillExists(models, scope)) {
        await ledger.execute("firmware", { type: "Unassign", scope }, origin);
      }
    }
    const plan = () => enforce(models, key ? [key] : models.network.accessPoints.keys());
    while (plan().length > 0) await ledger.execute("firmware", { type: "Advance", plan }, origin);
  });

  function checkRunning(cause?: RecordedEvent): void {
    for (const { id, status } of rollouts.values()) {
      if (status === "running") runner.check(id, cause);
    }
  }

  function checkAccessPoint(serial: string, cause?: RecordedEvent): void {
    const { upgrade } = accessPointState(models, serial);
    if (isOpen(upgrade)) expiry.check(serial, cause);
    if (cause?.type === "UpgradeEnded" && upgrade?.rolloutId) {
      runner.check(upgrade.rolloutId, cause);
    }
    const id = waitingIn.get(serial);
    const matters = id && rollouts.get(id)!.status === "running" &&
      cause?.type !== "AccessPointDisconnected";
    if (matters && (heldUntil.get(id) ?? 0) <= clock.now()) runner.check(id, cause);
  }

  for (const serial of models.accessPoints.keys()) checkAccessPoint(serial);
  for (const { id, status } of rollouts.values()) if (status !== "completed") runner.check(id);
  enforcer.check("");
  return {
    onEvent(event) {
      const serial = serialOf(event);
      if (serial && isOfType(event, READINESS_EVENTS)) checkAccessPoint(serial, event);
      if (isOfType(event, ROLLOUT_EVENTS)) runner.check(event.data.id, event);
      if (
        isOfType(event, ["SyncEnabled", "GatewaySyncEnabled"]) ||
        isOfType(event, REQUIREMENT_EVENTS)
      ) checkRunning(event);
      if (assignments.size === 0) return;
      if (isOfType(event, REQUIREMENT_EVENTS)) enforcer.check("", event);
      if (serial && isOfType(event, READINESS_EVENTS)) enforcer.check(serial, event);
      if (!isOfType(event, ["RolloutTargetsSettled"])) return;
      for (const serial of event.data.serials) {
        enforcer.check(serial, event);
      }
    },
    stop: async () => void await Promise.all([runner, expiry, enforcer].map((one) => one.stop())),
  };
}
