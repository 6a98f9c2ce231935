// Each step may run again from its start, which is how an adoption resumes.
import type { AdoptionStep } from "../../domain/access-point/adoption.ts";
import { standingOf } from "../../domain/firmware/version.ts";
import { MINUTE } from "../../domain/kpis/tiers.ts";
import { quoted } from "../../domain/text.ts";
import { requiredFirmware, whyUnfit } from "../../projections/firmware/required.ts";
import { accessPointState } from "../../projections/models.ts";
import type { Enrollment } from "../enrollment.ts";
import { readParts } from "../files.ts";
import { taskOutput } from "../ports/ap-task.ts";
import type { Lan } from "../ports/lan.ts";
import type { SshClient } from "../ports/ssh.ts";
import type { Services } from "../services.ts";
import { sleep } from "../timing.ts";
import { directionsFor, hostsLines } from "./directions.ts";
import { describeDevice, type Device } from "./identify.ts";
import { AdoptionFailure, requireSuccess, type Visit } from "./visit.ts";

/** The second is for a controller that died between recording the first and starting it. */
const MAX_FLASHES = 2;
const ONLINE_PATIENCE_MS = 3 * MINUTE;

export interface AdoptionTools {
  services: Services;
  ssh: SshClient;
  lan: Lan;
  enrollment: Enrollment;
}

export interface StepResult {
  outcome: "done" | "skipped";
  detail: string;
}

export type Step = (tools: AdoptionTools, visit: Visit) => Promise<StepResult>;

const done = (detail: string): StepResult => ({ outcome: "done", detail });
const skipped = (detail: string): StepResult => ({ outcome: "skipped", detail });

const identify: Step = (_, visit) =>
  visit.at((_, device) => Promise.resolve(done(describeDevice(device))));

const ntp: Step = async ({ services }, visit) => {
  const { ntp } = directionsFor(services, visit.serial);
  const task = () => ({ step: "ntp", ntp, now: Math.floor(services.clock.now() / 1000) } as const);
  await visit.run(task, "ntp_fix_failed");
  return done(`Its clock is right, and follows ${ntp.join(", ")}`);
};

/** The image to flash, or the step's result if there is none. */
function imageDue({ ledger: { models } }: Services, visit: Visit, device: Device) {
  const required = requiredFirmware(models, visit.serial, device.compatible);
  if (!required) return skipped("No firmware is assigned");
  const { image, rollout } = required;
  const unfit = whyUnfit(image, device.compatible);
  if (unfit) throw new AdoptionFailure("firmware_failed", unfit);
  const standing = standingOf(image, device.firmware);
  const { flashes } = visit.adoption;
  const runs = `It runs ${quoted(device.firmware ?? "")}`;
  if (flashes > 0 && standing === "current") return done(runs);
  if (standing === "current" || standing === "ahead") {
    return skipped(`${runs}, which is ${standing}`);
  }
  if (standingOf(image, image.release ?? image.version) !== "current") {
    return skipped("The assigned image's version is unknown, so only an upgrade installs it");
  }
  if (flashes >= MAX_FLASHES) {
    throw new AdoptionFailure("firmware_failed", `${runs} after flashing`);
  }
  const stopped = rollout.status === "halted" || rollout.status === "cancelled";
  return stopped ? skipped(`The assigned firmware's rollout is ${rollout.status}`) : image;
}

const firmware: Step = async (tools, visit) => {
  const { services } = tools;
  for (;;) {
    const result = await visit.at(async (shell, device) => {
      const image = imageDue(services, visit, device);
      if ("outcome" in image) return image;
      await shell.sendImage(readParts(services, { fileId: image.id, bytes: image.bytes }));
      const checked = await shell.run({ step: "check-image", sha256: image.sha256 });
      requireSuccess(checked, "firmware_failed");
      const data = { id: visit.adoption.id, firmwareId: image.id };
      await services.ledger.accessPoint(
        visit.serial,
        { type: "NoteAdoption", progress: { type: "AdoptionFlashStarted", data } },
        visit.origin,
      );
      visit.signal.throwIfAborted();
      requireSuccess(await shell.run({ step: "flash" }), "firmware_failed");
      visit.leave();
    });
    if (!result) continue;
    // An AP has no clock that runs through a reboot.
    if (visit.adoption.flashes > 0) await ntp(tools, visit);
    return result;
  }
};

const hosts: Step = ({ services, lan }, visit) =>
  visit.at(async (shell) => {
    const hosts = await hostsLines(services, lan, shell.localAddress);
    requireSuccess(await shell.run({ step: "hosts", hosts }), "failed");
    return hosts.length > 0 ? done(hosts.join(", ")) : skipped("The AP needs no entry");
  });

const trust: Step = async ({ services }, visit) => {
  const { host, port, ca } = directionsFor(services, visit.serial);
  await visit.run(() => ({ step: "trust", host, port, ca }), "controller_unreachable");
  return done(`It has verified ${host}:${port}`);
};

const enrol: Step = async ({ services, enrollment }, visit) => {
  const { serial, origin } = visit;
  const { host, port, newKey } = directionsFor(services, serial);
  await visit.run(async () => {
    const { token } = await enrollment.issueToken(serial, origin);
    return { step: "enrol", host, port, serial, token, newKey };
  }, "enrolment_failed");
  return done(`It has a certificate for ${newKey ? "a new" : "its own"} key`);
};

const gateway: Step = async ({ services }, visit) => {
  const { host, port } = directionsFor(services, visit.serial);
  const output = await visit.run(() => ({ step: "gateway", host, port }), "failed");
  const lost = taskOutput(output).flash === "no" ? "; /certificates could not keep a copy" : "";
  return done(`It dials ${host}:${port}${lost}`);
};

/** A connection from before the adoption does not count: it must show the new certificate. */
const online: Step = async ({ services: { ledger, clock } }, visit) => {
  visit.leave();
  const deadline = clock.now() + ONLINE_PATIENCE_MS;
  for (;;) {
    visit.signal.throwIfAborted();
    const { session, identity, certificate } = accessPointState(ledger.models, visit.serial);
    if (session && identity.presented === certificate?.fingerprint) {
      return done(`It is connected to ${session.node}`);
    }
    if (clock.now() >= deadline) {
      const advice = `run \`airledger doctor ${visit.serial}\``;
      throw new AdoptionFailure("not_online", `The AP did not connect within 3 minutes; ${advice}`);
    }
    await sleep(clock, 250, visit.signal);
  }
};

export const STEPS: Record<AdoptionStep, Step> = {
  identify,
  ntp,
  firmware,
  hosts,
  trust,
  enrol,
  gateway,
  online,
};
