import { z } from "zod";
import { blackHoleIn } from "../../domain/agent/black-holes.ts";
import { ClientPings, PingResult, type PingRound } from "../../domain/agent/pings.ts";
import { readAgentReport, Repair } from "../../domain/agent/report.ts";
import { found } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import { record } from "../../domain/shared/reported.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { pingsStream } from "../../domain/streams.ts";
import { LedView, ledView } from "../../projections/agent/led.ts";
import { wantsAgent } from "../../projections/agent/presence.ts";
import { currentLookups } from "../../projections/models/current-lookups.ts";
import { monitoringOf } from "../../projections/expected-state/monitoring.ts";
import { directOnly, isDirect } from "../../projections/gateways/membership.ts";
import { UPDATE_ERRORS } from "../../projections/health/agent.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { findEvents } from "../events/event-queries.ts";
import { TimedStream } from "../kpis/timed-stream.ts";
import type { Services } from "../runtime/services.ts";

const time = z.iso.datetime();

export const AgentView = z.object({
  status: z.enum(["running", "updating", "installing", "failed", "silent", "removing", "off"]),
  reason: z.string(),
  version: z.string().nullable(),
  reportedAt: time.nullable(),
  repairs: z.array(Repair).describe("The firmware's faults that it is able to mend on this AP"),
  led: LedView.nullable().describe("Null unless the agent is reporting"),
}).meta({ id: "Agent" });
export type AgentView = z.infer<typeof AgentView>;

export const PingsView = z.object({
  time: time.nullable(),
  stale: z.boolean().describe("No round has come for 3 minutes"),
  clientExperience: ClientPings.nullable(),
  underlay: PingResult.nullable(),
  mtuBlackHole: z.string().nullable().describe("Where the round's full-size packets were lost"),
  notRunning: z.array(z.object({ step: z.string(), reason: z.string() }))
    .describe("Why client-experience pings do not run"),
}).meta({ id: "Pings" });
export type PingsView = z.infer<typeof PingsView>;

/** `version` is this node's agent; null if it manages none. */
export async function agentView(
  services: Services,
  serial: string,
  version: string | null,
): Promise<AgentView> {
  const { ledger: { models }, store, clock } = services;
  const { approval } = found(models.network.accessPoints, serial, "access point");
  const { agent: { running, tries }, session } = accessPointState(models, serial);
  const query = { serial, type: "AgentReportReceived", order: "desc", limit: 1 } as const;
  const [last] = running ? (await findEvents(store, query)).items : [];
  const reportedAt = last?.metadata.time ?? null;
  const current = last && session?.id === record(last.data).sessionId &&
    clock.now() - Date.parse(last.metadata.time) < 11 * MINUTE;
  const led = current ? readAgentReport(record(last.frame).params)?.led : null;

  function state(): [AgentView["status"], string] {
    if (!isDirect(models, serial)) {
      return ["off", directOnly("The agent, with its LED states and pings,")];
    }
    if (version === null) return ["off", "AIRLEDGER_AGENT is off, so this node leaves it as it is"];
    if (!wantsAgent(models, serial) && !running && !tries) {
      return ["off", "Its profile has the agent off"];
    }
    if (tries?.failure) return ["failed", tries.failure];
    if (!wantsAgent(models, serial)) {
      return ["removing", session ? "It is being removed" : "It is removed when the AP is online"];
    }
    if (!running) {
      const ready = session && approval === "approved";
      return [
        "installing",
        ready ? "It has yet to report" : "It waits for the AP to be approved and online",
      ];
    }
    if (!current) return ["silent", session ? "It has not reported lately" : "The AP is offline"];
    if (running.updateError) return ["failed", UPDATE_ERRORS[running.updateError]];
    return running.version === version
      ? ["running", "It is current"]
      : ["updating", "It runs another version than this node's"];
  }

  const [status, reason] = state();
  return {
    status,
    reason,
    version: running?.version ?? null,
    reportedAt,
    repairs: running?.repairs ?? [],
    led: led ? ledView(led) : null,
  };
}

export async function pingsView(
  { ledger: { models }, store, clock }: Services,
  serial: string,
): Promise<PingsView> {
  const { network } = models;
  const { unmetPrerequisites } = monitoringOf(
    network,
    found(network.accessPoints, serial, "access point"),
    currentLookups(models),
  );
  const newest = await new TimedStream(store, pingsStream(serial)).newest();
  const round = newest?.data as PingRound | undefined;
  const { at, clientExperience = null, underlay = null } = round ?? {};
  const notRunning = unmetPrerequisites.map(({ prerequisite, reason }) => ({
    step: prerequisite === "gre" ? "no-gre" : prerequisite === "zone" ? "off" : "no-vlan",
    reason,
  }));
  if (!accessPointState(models, serial).agent.running) {
    notRunning.push({ step: "no-agent", reason: "The AP does not run the agent" });
  }
  const stale = at === undefined || clock.now() - at > 3 * MINUTE;
  return {
    time: at === undefined ? null : isoTime(at),
    stale,
    clientExperience,
    underlay,
    mtuBlackHole: (round && blackHoleIn(round)?.reason) ?? null,
    notRunning,
  };
}
