import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { AgentReports } from "../agent/reports.ts";
import type { Sampler } from "../kpis/sampler.ts";
import { ReportWatch } from "../notices/report-watch.ts";
import type { Services } from "../runtime/services.ts";
import type { ReportHandler } from "../link/received.ts";

/** Draws figures and notices from a state, health or agent report that is in the log. */

export function reportHandler(services: Services, sampler: Sampler): ReportHandler {
  const watch = new ReportWatch(services);
  const agents = new AgentReports(services);
  return async (serial, { event, frame, report, agent }) => {
    try {
      if (agent) {
        return await watch.onAgent(serial, event, agent, await agents.take(serial, agent, event));
      }
      if (event.type === "HealthcheckReceived") {
        return await watch.onHealthcheck(serial, event, frame);
      }
      if (!report) return;
      const sample = await sampler.sample(serial, event, report);
      if (sample || report.unknown.clients) {
        await watch.onState(serial, event, { frame, report, sample });
      }
    } catch (error) {
      // The session waits out a failing store. Nothing else here is worth the AP's connection.
      if (error instanceof Refusal && error.kind === "unavailable") throw error;
      services.log.error("Could not work out a report's figures", {
        serial,
        error: messageOf(error),
      });
    }
  };
}
