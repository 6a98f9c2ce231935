// Each step may run again from its start, which is how an adoption resumes.
import type { AdoptionStep } from "../../domain/access-point/adoption.ts";
import { MINUTE } from "../../domain/kpis/tiers.ts";
import { hostNames } from "../../domain/nodes/state.ts";
import { clipped } from "../../domain/text.ts";
import { wantsAgent } from "../../projections/agent/presence.ts";
import { accessPointState } from "../../projections/models.ts";
import type { Enrollment } from "../enrollment.ts";
import { taskOutput } from "../ports/ap-task.ts";
import type { Lan } from "../ports/lan.ts";
import type { SshClient } from "../ports/ssh.ts";
import type { Services } from "../services.ts";
import { sleep } from "../timing.ts";
import { directionsFor, hostsLines } from "./directions.ts";
import { describeDevice } from "./identify.ts";
import { installFirmware } from "./install-firmware.ts";
import {
  AdoptionFailure,
  done,
  requireSuccess,
  skipped,
  type StepResult,
  type Visit,
} from "./visit.ts";

const ONLINE_PATIENCE_MS = 3 * MINUTE;

export interface AdoptionTools {
  services: Services;
  ssh: SshClient;
  lan: Lan;
  enrollment: Enrollment;
  /** Null if this node manages no agent. */
  agentVersion: string | null;
}

export type Step = (tools: AdoptionTools, visit: Visit) => Promise<StepResult>;

const identify: Step = (_, visit) =>
  visit.at((_, device) => Promise.resolve(done(describeDevice(device))));

const ntp: Step = async ({ services }, visit) => {
  const { ntp } = directionsFor(services, visit.serial);
  const task = () => ({ step: "ntp", ntp, now: Math.floor(services.clock.now() / 1000) } as const);
  await visit.run(task, "ntp_fix_failed");
  return done(`Its clock is right, and follows ${ntp.join(", ")}`);
};

const firmware: Step = async (tools, visit) => {
  const result = await installFirmware(tools.services, visit);
  // An AP has no clock that runs through a reboot.
  if (visit.adoption.flashes > 0) await ntp(tools, visit);
  return result;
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
  const { host, port, names } = directionsFor(services, visit.serial);
  const output = await visit.run(() => ({ step: "gateway", host, port, names }), "failed");
  const lost = taskOutput(output).flash === "no"
    ? "; /certificates could not keep a copy, so adopt it again after a full reset"
    : "";
  return done(`It dials ${host}:${port}${lost}`);
};

/** An AP works without it, and gets another try once it is online. */
const agent: Step = ({ services, agentVersion }, visit) =>
  visit.at(async (shell) => {
    const { models } = services.ledger;
    if (!agentVersion || !wantsAgent(models, visit.serial)) return skipped("The agent is off");
    const { succeeded, output } = await shell.run({
      step: "agent",
      agentVersion,
      names: hostNames(models.nodes),
    });
    return succeeded ? done("It is installed") : skipped(clipped(output, 400));
  });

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
  agent,
  online,
};
