import { z } from "zod";
import { UpgradeStatus } from "../../domain/access-point/upgrade.ts";
import { found } from "../../domain/shared/errors.ts";
import * as model from "../../domain/firmware/model.ts";
import { targetOf, targetsOf } from "../../domain/firmware/state.ts";
import { BUILD_COMPARISONS, compareToBuild, versionIn } from "../../domain/firmware/version.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { whyNotHigher } from "./eligibility.ts";
import { modelOf, requiredFirmware, whyUnfit } from "./required.ts";
import { planRollout } from "./rollout-plan.ts";

const time = z.iso.datetime();

export const FirmwareView = model.FirmwareImage.extend({
  compatibility: z.string().describe("The first of `compatibilities`"),
  addedAt: time,
}).meta({ id: "Firmware" });
export type FirmwareView = z.infer<typeof FirmwareView>;

export function firmwareView({ firmware }: Models, id: string): FirmwareView {
  const image = found(firmware.images, id, "firmware");
  return { ...image, compatibility: image.compatibilities[0]! };
}

export const FetchView = model.FetchRequest.pick({ id: true, origin: true, fileName: true }).extend(
  {
    status: z.enum(["running", ...model.FetchOutcome.options]),
    reason: z.string().nullable(),
    bytes: z.int(),
    totalBytes: z.int().nullable(),
    firmwareId: z.string().nullable(),
    startedAt: time,
  },
).meta({ id: "FirmwareFetch" });
export type FetchView = z.infer<typeof FetchView>;

const ScopeView = z.object({
  serial: z.string().nullable(),
  profileId: z.string().nullable(),
  compatibility: z.string().nullable(),
});

function scopeView(scope: model.Scope | null): z.infer<typeof ScopeView> {
  return { serial: null, profileId: null, compatibility: null, ...scope };
}

export const AssignmentView = ScopeView.extend({
  firmwareId: z.string(),
  version: z.string().nullable(),
  rolloutId: z.string(),
}).meta({ id: "FirmwareAssignment" });
export type AssignmentView = z.infer<typeof AssignmentView>;

export function assignmentView({ firmware }: Models, assignment: model.Assignment): AssignmentView {
  const { version } = firmware.images.get(assignment.firmwareId)!;
  return { ...assignment, ...scopeView(assignment.scope), version };
}

export const RolloutView = model.NewRollout.extend({
  scope: ScopeView.nullable().describe("The assignment that it enforces, if any"),
  version: z.string().nullable(),
  status: model.RolloutStatus,
  reason: z.string().nullable().describe("What it waits for, or why it stopped"),
  createdAt: time,
  waves: z.int(),
  counts: z.record(model.TargetStatus, z.int()),
}).meta({ id: "Rollout" });
export type RolloutView = z.infer<typeof RolloutView>;

export function rolloutView(models: Models, id: string, now: number): RolloutView {
  const rollout = found(models.firmware.rollouts, id, "rollout");
  const byStatus = Map.groupBy(targetsOf(models.firmware, rollout), ({ status }) => status);
  const counts = model.TargetStatus.options.map((one) => [one, byStatus.get(one)?.length ?? 0]);
  const waiting = rollout.status === "running" && planRollout(models, rollout, now).waiting;
  return {
    ...rollout,
    scope: rollout.scope && scopeView(rollout.scope),
    version: models.firmware.images.get(rollout.firmwareId)?.version ?? null,
    reason: waiting ? waiting.reason : rollout.reason,
    counts: Object.fromEntries(counts),
  };
}

export const TargetView = model.TargetResult.extend({ wave: z.int().nullable(), since: time })
  .meta({ id: "RolloutTarget" });
export type TargetView = z.infer<typeof TargetView>;

export const RequiredView = z.object({
  id: z.string(),
  version: z.string().nullable(),
  compatibility: z.string(),
  sha256: z.string(),
  source: z.enum(["access-point", "profile"]),
  rolloutId: z.string(),
});

export function requiredView(models: Models, serial: string): z.infer<typeof RequiredView> | null {
  const required = requiredFirmware(models, serial);
  if (!required) return null;
  const { image: { id, version, sha256, compatibilities }, source, rollout } = required;
  return { id, version, compatibility: compatibilities[0]!, sha256, source, rolloutId: rollout.id };
}

export const FirmwareStatus = z.object({
  firmwareVersion: z.string().nullable(),
  requiredFirmware: RequiredView.nullable(),
  firmwareStatus: z.enum([...BUILD_COMPARISONS, "mismatch"]).nullable()
    .describe(
      "Against the required firmware; null if there is none, or the AP has never connected",
    ),
  firmwareReason: z.string().nullable(),
  upgrade: z.object({
    firmwareId: z.string(),
    version: z.string().nullable(),
    rolloutId: z.string().nullable(),
    status: UpgradeStatus,
    reason: z.string().nullable(),
    since: time,
  }).nullable().describe("The last one"),
});
export type FirmwareStatus = z.infer<typeof FirmwareStatus>;

function statusAndReason(
  models: Models,
  serial: string,
): [FirmwareStatus["firmwareStatus"], string | null] {
  const { firmware } = accessPointState(models, serial);
  const required = requiredFirmware(models, serial);
  if (!required || firmware === null) return [null, null];
  const { image, rollout } = required;
  const unfit = whyUnfit(image, modelOf(models, serial));
  if (unfit) return ["mismatch", unfit];
  const { status, reason } = targetOf(models.firmware, rollout.id, serial) ?? {};
  const inRollout = status === "succeeded"
    ? "It went back to older firmware after its upgrade"
    : reason ?? `Its rollout is ${rollout.status}${status ? `, and it is ${status}` : ""}`;
  return [compareToBuild(image, firmware), whyNotHigher(image, firmware) ?? inRollout];
}

export function firmwareStatus(models: Models, serial: string): FirmwareStatus {
  const { firmware, upgrade } = accessPointState(models, serial);
  const [firmwareStatus, firmwareReason] = statusAndReason(models, serial);
  return {
    firmwareVersion: versionIn(firmware),
    requiredFirmware: requiredView(models, serial),
    firmwareStatus,
    firmwareReason,
    upgrade,
  };
}
