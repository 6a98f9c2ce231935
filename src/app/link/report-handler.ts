import { messageOf, Refusal } from "../../domain/errors.ts";
import type { NewEvent } from "../../domain/event.ts";
import type { Frame } from "../../domain/messages/frame.ts";
import type { Sampler } from "../kpis/sampler.ts";
import { ReportWatch } from "../notices/report-watch.ts";
import type { Services } from "../services.ts";

/** Draws figures and notices from a state or health report that is in the log. */
export type ReportHandler = (serial: string, event: NewEvent, frame: Frame) => Promise<void>;

export function reportHandler(services: Services, sampler: Sampler): ReportHandler {
  const watch = new ReportWatch(services);
  return async (serial, event, frame) => {
    try {
      if (event.type === "HealthcheckReceived") {
        return await watch.onHealthcheck(serial, event, frame);
      }
      const sample = await sampler.sample(serial, event, frame);
      if (sample) await watch.onSample(serial, sample, event, frame);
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
