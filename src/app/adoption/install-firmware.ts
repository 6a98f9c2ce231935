// The step of an adoption that flashes the required image over SSH.
import type { FirmwareImage } from "../../domain/firmware/model.ts";
import { compareToBuild } from "../../domain/firmware/version.ts";
import { quoted } from "../../domain/shared/text.ts";
import {
  type RequiredFirmware,
  requiredFirmware,
  whyUnfit,
} from "../../projections/firmware/required.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { readParts } from "../files/stored-files.ts";
import type { SshShell } from "../ports/ssh.ts";
import type { Services } from "../runtime/services.ts";
import { KeyedQueue } from "../runtime/keyed-queue.ts";
import type { Device } from "./identify.ts";
import {
  AdoptionFailure,
  done,
  requireSuccess,
  skipped,
  type SshConnection,
  type StepResult,
} from "./ssh-connection.ts";

/** The second is for a controller that died between recording the first and starting it. */
const MAX_FLASHES = 2;

/** By image: an unproven one goes on one AP at a time. */
const canaries = new KeyedQueue();
const flashedWell = new Set<string>();

function isProven({ accessPoints }: Models, { image, rollout }: RequiredFirmware): boolean {
  return rollout.canary === 0 || flashedWell.has(image.id) ||
    accessPoints.values().some(({ firmware }) => compareToBuild(image, firmware) === "current");
}

/** What to flash, or the step's result if nothing. */
function firmwareDue(
  models: Models,
  ssh: SshConnection,
  device: Device,
): RequiredFirmware | StepResult {
  const required = requiredFirmware(models, ssh.serial, device.compatible);
  if (!required) return skipped("No firmware is assigned");
  const { image, rollout } = required;
  const unfit = whyUnfit(image, device.compatible);
  if (unfit) throw new AdoptionFailure("firmware_failed", unfit);
  const comparison = compareToBuild(image, device.firmware);
  const { flashes } = ssh.adoption;
  const runs = `It runs ${quoted(device.firmware ?? "")}`;
  if (flashes > 0 && comparison === "current") return done(runs);
  if (flashes >= MAX_FLASHES) {
    throw new AdoptionFailure("firmware_failed", `${runs} after flashing`);
  }
  if (comparison === "current" || comparison === "ahead") {
    return skipped(`${runs}, which is ${comparison}`);
  }
  if (compareToBuild(image, image.release ?? image.version) !== "current") {
    return skipped("The assigned image's version is unknown, so only an upgrade installs it");
  }
  if (accessPointState(models, ssh.serial).firmware !== null) {
    return skipped("It has been in service, so it waits for its rollout");
  }
  const stopped = rollout.status === "halted" || rollout.status === "cancelled";
  return stopped ? skipped(`The assigned firmware's rollout is ${rollout.status}`) : required;
}

async function flash(
  services: Services,
  ssh: SshConnection,
  shell: SshShell,
  image: FirmwareImage,
): Promise<void> {
  await shell.sendImage(readParts(services, { fileId: image.id, bytes: image.bytes }));
  requireSuccess(await shell.run({ step: "check-image", sha256: image.sha256 }), "firmware_failed");
  const data = { id: ssh.adoption.id, firmwareId: image.id };
  await services.ledger.accessPoint(
    ssh.serial,
    { type: "NoteAdoption", progress: { type: "AdoptionFlashStarted", data } },
    ssh.origin,
  );
  ssh.signal.throwIfAborted();
  requireSuccess(await shell.run({ step: "flash" }), "firmware_failed");
  ssh.leave();
}

async function flashUntilItRuns(
  services: Services,
  ssh: SshConnection,
  { image, rollout }: RequiredFirmware,
): Promise<StepResult> {
  const { ledger } = services;
  try {
    for (;;) {
      const result = await ssh.at(async (shell, device) => {
        const due = firmwareDue(ledger.models, ssh, device);
        return "outcome" in due ? due : void await flash(services, ssh, shell, due.image);
      });
      if (result?.outcome === "done") flashedWell.add(image.id);
      if (result) return result;
    }
  } catch (error) {
    if (error instanceof AdoptionFailure && ssh.adoption.flashes > 0) {
      const reason = `The adoption of ${ssh.serial} failed after its flash: ${error.message}`;
      await ledger.execute("firmware", { type: "HaltRollout", id: rollout.id, reason }, ssh.origin);
    }
    throw error;
  }
}

export async function installFirmware(services: Services, ssh: SshConnection): Promise<StepResult> {
  const { models } = services.ledger;
  const due = await ssh.at((_, device) => Promise.resolve(firmwareDue(models, ssh, device)));
  if ("outcome" in due) return due;
  const install = (): Promise<StepResult> => flashUntilItRuns(services, ssh, due);
  // It may wait longer than an AP keeps an idle connection.
  ssh.leave();
  const asCanary = () => isProven(models, due) ? Promise.resolve(null) : install();
  return await canaries.take(due.image.id, asCanary) ?? await install();
}
