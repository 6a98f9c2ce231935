// The notices that follow from the agent.
import { blackHoleIn, triedFullSize } from "../../domain/agent/black-holes.ts";
import { type PingRound, STEP_TEXTS } from "../../domain/agent/pings.ts";
import type { AgentReport } from "../../domain/agent/report.ts";
import { ledView } from "../agent/led.ts";
import { wantsAgent } from "../agent/presence.ts";
import { agentSettings } from "../expected-state/agent-settings.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { judge, type Streaks } from "./reported.ts";
import type { Review } from "./review.ts";

/** Two of five echoes. One is ordinary. */
const HIGH_LOSS = 40;

export const UPDATE_ERRORS = {
  download: "The AP could not download the new agent whole, and keeps the old one",
  flash: "The AP could not write the new agent, and keeps the old one",
  start: "The new agent did not start, and the AP went back to the old one",
};

function reviewPacketSizes(review: Review, streaks: Streaks, round: PingRound): void {
  const hole = blackHoleIn(round);
  if (!hole && !triedFullSize(round)) return;
  judge(
    review,
    streaks,
    "mtu-black-hole",
    null,
    hole
      ? { severity: hole.certain ? "critical" : "warning", reason: hole.reason }
      : { fine: "Full-size packets are answered" },
  );
}

export function reviewPings(review: Review, streaks: Streaks, round: PingRound): void {
  reviewPacketSizes(review, streaks, round);
  const { clientExperience: client, underlay } = round;
  if (client) {
    const worst = client.targets.find(({ loss }) => (loss ?? 100) >= HIGH_LOSS);
    const fault = worst?.failedStep ? STEP_TEXTS[worst.failedStep] : `${worst?.loss}% are lost`;
    judge(
      review,
      streaks,
      "client-pings",
      null,
      client.failedStep
        ? {
          severity: "critical",
          reason: `On VLAN ${client.vlan}: ${STEP_TEXTS[client.failedStep]}`,
        }
        : worst
        ? { severity: "warning", reason: `To ${worst.target} on VLAN ${client.vlan}: ${fault}` }
        : { fine: "Every target answers" },
    );
  }
  if (!underlay) return;
  const reason = underlay.loss === null
    ? STEP_TEXTS["no-gateway"]
    : `${underlay.loss}% of the pings to the gateway ${underlay.address} are lost`;
  const lossy = (underlay.loss ?? 100) >= HIGH_LOSS;
  judge(
    review,
    streaks,
    "underlay-pings",
    null,
    lossy ? { severity: "warning", reason } : { fine: "The gateway answers" },
  );
}

/** A state of higher priority says nothing about RADIUS. */
export function reviewLed(review: Review, led: NonNullable<AgentReport["led"]>): void {
  const hiding = ["identify", "downloading", "gateway-unreachable", "disconnected"];
  if (led.state === "radius-unreachable") review.wrong(led.state, "critical", ledView(led).reason);
  else if (!hiding.includes(led.state)) {
    review.fine("radius-unreachable", "The servers can be reached");
  }
}

/** Also clears what no report will, since it is no longer measured. */
export function reviewAgent(models: Models, serial: string, review: Review): void {
  const { running, tries } = accessPointState(models, serial).agent;
  const wanted = wantsAgent(models, serial);
  const stillTried = tries?.task === (wanted ? "install" : "remove");
  const silent = stillTried && tries.attempts > 1 && "The agent does not report";
  const fault = (stillTried && tries.failure) || silent ||
    (wanted && running?.updateError && UPDATE_ERRORS[running.updateError]);
  if (fault) review.wrong("agent-failed", "warning", fault);
  else review.fine("agent-failed", "The agent is as it should be");

  if (!review.open.some(({ kind }) => /pings|radius|black-hole/.test(kind))) return;
  const settings = wanted && running ? agentSettings(models, serial) : null;
  if (!settings?.testVlan) review.fine("client-pings", "They no longer run");
  if (!settings?.underlay) review.fine("underlay-pings", "They no longer run");
  if (!settings?.testVlan && !settings?.underlay) review.fine("mtu-black-hole", "No pings run");
  if (!settings?.radius.length) review.fine("radius-unreachable", "It is no longer checked");
}
