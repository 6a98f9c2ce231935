// Each step may run again from its start, which is how an adoption resumes.
import type { AdoptionStep } from "../../domain/access-point/adoption.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { hostNames } from "../../domain/nodes/state.ts";
import { clipped } from "../../domain/shared/text.ts";
import { wantsAgent } from "../../projections/agent/presence.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Enrollment } from "../pki/enrollment.ts";
import { taskOutput } from "../ports/ap-task.ts";
import type { Lan } from "../ports/lan.ts";
import type { SshClient } from "../ports/ssh.ts";
import type { Services } from "../runtime/services.ts";
import { sleep } from "../runtime/timing.ts";
import { directionsFor, hostsLines } from "./directions.ts";
import { describeDevice } from "./identify.ts";
import { installFirmware } from "./install-firmware.ts";
import {
  AdoptionFailure,
  done,
  requireSuccess,
  skipped,
  type SshConnection,
  type StepResult,
} from "./ssh-connection.ts";

const ONLINE_PATIENCE_MS = 3 * MINUTE;

export interface AdoptionTools {
  services: Services;
  ssh: SshClient;
  lan: Lan;
  enrollment: Enrollment;
  /** Null if this node manages no agent. */
  agentVersion: string | null;
}

export type Step = (tools: AdoptionTools, ssh: SshConnection) => Promise<StepResult>;

const identify: Step = (_, ssh) =>
  ssh.at((_, device) => Promise.resolve(done(describeDevice(device))));

const ntp: Step = async ({ services }, ssh) => {
  const { ntp } = directionsFor(services, ssh.serial);
  const task = () => ({ step: "ntp", ntp, now: Math.floor(services.clock.now() / 1000) } as const);
  await ssh.run(task, "ntp_fix_failed");
  return done(`Its clock is right, and follows ${ntp.join(", ")}`);
};

const firmware: Step = async (tools, ssh) => {
  const result = await installFirmware(tools.services, ssh);
  // An AP has no clock that runs through a reboot.
  if (ssh.adoption.flashes > 0) await ntp(tools, ssh);
  return result;
};

const hosts: Step = ({ services, lan }, ssh) =>
  ssh.at(async (shell) => {
    const hosts = await hostsLines(services, lan, shell.localAddress);
    requireSuccess(await shell.run({ step: "hosts", hosts }), "failed");
    return hosts.length > 0 ? done(hosts.join(", ")) : skipped("The AP needs no entry");
  });

const trust: Step = async ({ services }, ssh) => {
  const { host, port, ca } = directionsFor(services, ssh.serial);
  await ssh.run(() => ({ step: "trust", host, port, ca }), "controller_unreachable");
  return done(`It has verified ${host}:${port}`);
};

const enroll: Step = async ({ services, enrollment }, ssh) => {
  const { serial, origin } = ssh;
  const { host, port, newKey } = directionsFor(services, serial);
  await ssh.run(async () => {
    const { token } = await enrollment.issueToken(serial, origin);
    return { step: "enrol", host, port, serial, token, newKey };
  }, "enrolment_failed");
  return done(`It has a certificate for ${newKey ? "a new" : "its own"} key`);
};

const gateway: Step = async ({ services }, ssh) => {
  const { host, port, names } = directionsFor(services, ssh.serial);
  const output = await ssh.run(() => ({ step: "gateway", host, port, names }), "failed");
  const lost = taskOutput(output).flash === "no"
    ? "; /certificates could not keep a copy, so adopt it again after a full reset"
    : "";
  return done(`It dials ${host}:${port}${lost}`);
};

/** An AP works without it, and gets another try once it is online. */
const agent: Step = ({ services, agentVersion }, ssh) =>
  ssh.at(async (shell) => {
    const { models } = services.ledger;
    if (!agentVersion || !wantsAgent(models, ssh.serial)) return skipped("The agent is off");
    const { succeeded, output } = await shell.run({
      step: "agent",
      agentVersion,
      names: hostNames(models.nodes),
    });
    return succeeded ? done("It is installed") : skipped(clipped(output, 400));
  });

/** A connection from before the adoption does not count: it must show the new certificate. */
const online: Step = async ({ services: { ledger, clock } }, ssh) => {
  ssh.leave();
  const deadline = clock.now() + ONLINE_PATIENCE_MS;
  for (;;) {
    ssh.signal.throwIfAborted();
    const { session, identity, certificate } = accessPointState(ledger.models, ssh.serial);
    if (session && identity.presented === certificate?.fingerprint) {
      return done(`It is connected to ${session.node}`);
    }
    if (clock.now() >= deadline) {
      const advice = `run \`airledger doctor ${ssh.serial}\``;
      throw new AdoptionFailure("not_online", `The AP did not connect within 3 minutes; ${advice}`);
    }
    await sleep(clock, 250, ssh.signal);
  }
};

export const STEPS: Record<AdoptionStep, Step> = {
  identify,
  ntp,
  firmware,
  hosts,
  trust,
  enrol: enroll,
  gateway,
  agent,
  online,
};
