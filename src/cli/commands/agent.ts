import type { Command } from "commander";
import type { AgentView, PingsView } from "../../app/agent/status.ts";
import type { Series } from "../../app/kpis/series.ts";
import { STEP_TEXTS } from "../../domain/agent/pings.ts";
import { path, type Query, withQuery } from "../api-client.ts";
import { seriesText } from "../kpi-output.ts";
import { printable, table } from "../output.ts";
import { seriesFlags, withSpan } from "../range-flags.ts";
import { type Remote, remote } from "../remote.ts";

function agentText({ status, reason, led }: AgentView): string {
  const lines = [`Agent: ${status}. ${reason}.`];
  if (led) lines.push(`LED: ${led.pattern}. ${led.reason}.`);
  if (led?.board === "single") lines.push("This board has one colour, and shows faults by rhythm.");
  if (led?.board === "none") lines.push("This board has no status LED to show it on.");
  return lines.map(printable).join("\n");
}

function pingsText(
  { time, stale, clientExperience: client, underlay, mtuBlackHole, notRunning }: PingsView,
): string {
  const results = [
    ...client?.targets ?? [],
    ...underlay ? [{ target: "underlay gateway", ...underlay }] : [],
  ];
  const lease = client?.leasedAddress
    ? ` VLAN ${client.vlan} gave ${client.leasedAddress}, gateway ${client.gateway ?? "none"}.`
    : "";
  const measured = time && [
    `Measured at ${time}${stale ? "; this is not current" : ""}.${lease}`,
    table(results, {
      TARGET: (one) => one.target,
      ADDRESS: (one) => one.address,
      "LOSS %": (one) => one.loss,
      MIN: (one) => one.rttMin,
      MEAN: (one) => one.rttAvg,
      MAX: (one) => one.rttMax,
      JITTER: (one) => one.jitter,
      FAILURE: ({ failedStep }) => failedStep && `${failedStep}: ${STEP_TEXTS[failedStep]}`,
      "FULL SIZE": ({ fullSize }) =>
        fullSize && `${fullSize.bytes} bytes ${fullSize.answered ? "pass" : "are lost"}`,
    }),
    ...mtuBlackHole ? [`${mtuBlackHole}.`] : [],
  ];
  const reasons = notRunning.map(({ step, reason }) => printable(`  ${step}: ${reason}`));
  const idle = reasons.length > 0
    ? [["Client-experience pings do not run:", ...reasons].join("\n")]
    : [];
  return [...measured || ["No pings have been reported."], ...idle].join("\n\n");
}

export function addAgentCommands(group: Command): void {
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<mac>", "its MAC or serial");
  remote(
    forOne("agent", "show its agent, and what its LED shows and why"),
    ({ api, args }) => api.send<AgentView>("GET", path`/access-points/${args[0]}/agent`),
    agentText,
  );
  remote(
    forOne("pings", "show its last round of pings, or why none runs"),
    ({ api, args }) => api.send<PingsView>("GET", path`/access-points/${args[0]}/pings/latest`),
    pingsText,
  );
  remote(
    seriesFlags(forOne("ping-history", "show its pings over time"))
      .option("--target <host>", "(default: the underlay gateway)"),
    ({ api, args, options }: Remote<Query>) =>
      api.send<Series>(
        "GET",
        withQuery(path`/access-points/${args[0]}/pings/series`, withSpan(options)),
      ),
    seriesText,
  );
}
