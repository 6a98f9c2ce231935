// The step of an adoption that flashes the required image over SSH.
import type { FirmwareImage } from "../../domain/firmware/model.ts";
import { standingOf } from "../../domain/firmware/version.ts";
import { quoted } from "../../domain/text.ts";
import {
  type RequiredFirmware,
  requiredFirmware,
  whyUnfit,
} from "../../projections/firmware/required.ts";
import { accessPointState, type Models } from "../../projections/models.ts";
import { readParts } from "../files.ts";
import type { SshShell } from "../ports/ssh.ts";
import type { Services } from "../services.ts";
import { Turns } from "../turns.ts";
import type { Device } from "./identify.ts";
import {
  AdoptionFailure,
  done,
  requireSuccess,
  skipped,
  type StepResult,
  type Visit,
} from "./visit.ts";

/** The second is for a controller that died between recording the first and starting it. */
const MAX_FLASHES = 2;

/** By image: an unproven one goes on one AP at a time. */
const canaries = new Turns();
const flashedWell = new Set<string>();

function isProven({ accessPoints }: Models, { image, rollout }: RequiredFirmware): boolean {
  return rollout.canary === 0 || flashedWell.has(image.id) ||
    accessPoints.values().some(({ firmware }) => standingOf(image, firmware) === "current");
}

/** What to flash, or the step's result if nothing. */
function firmwareDue(models: Models, visit: Visit, device: Device): RequiredFirmware | StepResult {
  const required = requiredFirmware(models, visit.serial, device.compatible);
  if (!required) return skipped("No firmware is assigned");
  const { image, rollout } = required;
  const unfit = whyUnfit(image, device.compatible);
  if (unfit) throw new AdoptionFailure("firmware_failed", unfit);
  const standing = standingOf(image, device.firmware);
  const { flashes } = visit.adoption;
  const runs = `It runs ${quoted(device.firmware ?? "")}`;
  if (flashes > 0 && standing === "current") return done(runs);
  if (flashes >= MAX_FLASHES) {
    throw new AdoptionFailure("firmware_failed", `${runs} after flashing`);
  }
  if (standing === "current" || standing === "ahead") {
    return skipped(`${runs}, which is ${standing}`);
  }
  if (standingOf(image, image.release ?? image.version) !== "current") {
    return skipped("The assigned image's version is unknown, so only an upgrade installs it");
  }
  if (accessPointState(models, visit.serial).firmware !== null) {
    return skipped("It has been in service, so it waits for its rollout");
  }
  const stopped = rollout.status === "halted" || rollout.status === "cancelled";
  return stopped ? skipped(`The assigned firmware's rollout is ${rollout.status}`) : required;
}

async function flash(
  services: Services,
  visit: Visit,
  shell: SshShell,
  image: FirmwareImage,
): Promise<void> {
  await shell.sendImage(readParts(services, { fileId: image.id, bytes: image.bytes }));
  requireSuccess(await shell.run({ step: "check-image", sha256: image.sha256 }), "firmware_failed");
  const data = { id: visit.adoption.id, firmwareId: image.id };
  await services.ledger.accessPoint(
    visit.serial,
    { type: "NoteAdoption", progress: { type: "AdoptionFlashStarted", data } },
    visit.origin,
  );
  visit.signal.throwIfAborted();
  requireSuccess(await shell.run({ step: "flash" }), "firmware_failed");
  visit.leave();
}

async function flashUntilItRuns(
  services: Services,
  visit: Visit,
  { image, rollout }: RequiredFirmware,
): Promise<StepResult> {
  const { ledger } = services;
  try {
    for (;;) {
      const result = await visit.at(async (shell, device) => {
        const due = firmwareDue(ledger.models, visit, device);
        return "outcome" in due ? due : void await flash(services, visit, shell, due.image);
      });
      if (result?.outcome === "done") flashedWell.add(image.id);
      if (result) return result;
    }
  } catch (error) {
    if (error instanceof AdoptionFailure && visit.adoption.flashes > 0) {
      const reason = `The adoption of ${visit.serial} failed after its flash: ${error.message}`;
      await ledger.firmware({ type: "HaltRollout", id: rollout.id, reason }, visit.origin);
    }
    throw error;
  }
}

export async function installFirmware(services: Services, visit: Visit): Promise<StepResult> {
  const { models } = services.ledger;
  const due = await visit.at((_, device) => Promise.resolve(firmwareDue(models, visit, device)));
  if ("outcome" in due) return due;
  const install = (): Promise<StepResult> => flashUntilItRuns(services, visit, due);
  // It may wait longer than an AP keeps an idle connection.
  visit.leave();
  const asCanary = () => isProven(models, due) ? Promise.resolve(null) : install();
  return await canaries.take(due.image.id, asCanary) ?? await install();
}
