// What operators ask for: assignments, rollouts and single upgrades.
import { found, invalid, Refusal } from "../../domain/shared/errors.ts";
import { changesBetween } from "../../domain/shared/fingerprint.ts";
import type { Pace, Scope } from "../../domain/firmware/model.ts";
import { MAX_TAKEN_UP } from "../../domain/firmware/rollouts.ts";
import { scopeKey } from "../../domain/firmware/state.ts";
import { whyNotHigher, whyNotUpgrade } from "../../projections/firmware/eligibility.ts";
import { modelOf, requiredFirmware, whyUnfit } from "../../projections/firmware/required.ts";
import { whyReadOnly } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

export function scopeOfAccessPoint({ network }: Models, serial: string): Scope {
  const { registrationId } = found(network.accessPoints, serial, "access point");
  return { serial, registrationId };
}

function serialsInProfile({ network }: Models, profileId: string, field?: string): string[] {
  found(network.profiles, profileId, "profile", field);
  return [...network.accessPoints.values()].filter((listed) => listed.profileId === profileId)
    .map(({ serial }) => serial).sort();
}

/** The rollout that it starts is the only way in which an assignment takes effect. */
export async function assign(
  { ledger }: Services,
  scope: Scope,
  { firmwareId, ...pace }: Pace & { firmwareId: string },
  origin: Origin,
): Promise<void> {
  const { models } = ledger;
  const image = found(models.firmware.images, firmwareId, "firmware", "firmwareId");
  const model = "serial" in scope ? modelOf(models, scope.serial) : scope.compatibility;
  const serials = "serial" in scope ? [scope.serial] : serialsInProfile(models, scope.profileId)
    .filter((serial) => modelOf(models, serial)?.toLowerCase() === model).slice(0, MAX_TAKEN_UP);
  if (model !== null && whyUnfit(image, model)) {
    throw invalid(
      "firmwareId",
      `The image is for ${image.compatibilities.join(", ")}, not ${model}`,
    );
  }
  // Saying the same again must not wipe the record of what failed.
  const { rolloutId = "" } = models.firmware.assignments.get(scopeKey(scope)) ?? {};
  const before = models.firmware.rollouts.get(rolloutId);
  if (before && before.status !== "cancelled" && !changesBetween(before, { firmwareId, ...pace })) {
    return;
  }
  const rollout = { id: newId(), firmwareId, force: false, scope, ...pace };
  await ledger.execute("firmware", { type: "Assign", rollout, serials }, origin);
}

export interface RolloutRequest extends Pace {
  firmwareId: string;
  force: boolean;
  serials?: string[];
  profileId?: string;
}

export async function startRollout(
  { ledger }: Services,
  { serials: named, profileId, ...wanted }: RolloutRequest,
  origin: Origin,
): Promise<string> {
  const { models } = ledger;
  if ((named === undefined) === (profileId === undefined)) {
    throw invalid("serials", "Give either serials or profileId");
  }
  for (const serial of named ?? []) {
    found(models.network.accessPoints, serial, "access point", "serials");
  }
  const serials = named ? [...new Set(named)] : serialsInProfile(models, profileId!, "profileId");
  if (serials.length === 0 || serials.length > MAX_TAKEN_UP) {
    throw invalid(named ? "serials" : "profileId", `A rollout takes 1 to ${MAX_TAKEN_UP} APs`);
  }
  const rollout = { id: newId(), scope: null, ...wanted };
  await ledger.execute("firmware", { type: "CreateRollout", rollout, serials }, origin);
  return rollout.id;
}

/** Starts at once. Without `force`, an AP that is not behind is left as it is. */
export async function upgradeNow(
  { ledger }: Services,
  serial: string,
  { firmwareId, force }: { firmwareId?: string; force: boolean },
  origin: Origin,
): Promise<{ started: boolean; reason: string }> {
  const { models } = ledger;
  found(models.network.accessPoints, serial, "access point");
  const image = firmwareId === undefined
    ? requiredFirmware(models, serial)?.image
    : found(models.firmware.images, firmwareId, "firmware", "firmwareId");
  if (!image) throw invalid("firmwareId", "No firmware is assigned to the AP, so name one");
  const { firmware, session } = accessPointState(models, serial);
  const refusal = whyNotUpgrade(models, serial, image, { force: true }) ??
    whyReadOnly(models, serial) ?? (session ? null : "The AP is offline");
  if (refusal) throw new Refusal("conflict", refusal);
  const needless = !force && whyNotHigher(image, firmware);
  if (needless) return { started: false, reason: needless };
  const { id, version, release } = image;
  const order = { id: newId(), firmwareId: id, version, release, rolloutId: null };
  await ledger.accessPoint(serial, { type: "OrderUpgrade", order }, origin);
  return { started: true, reason: `The AP is being upgraded to ${version ?? image.fileName}` };
}
