import { categoryOf, REFUSALS_STREAM } from "../../domain/streams.ts";
import type { Bus } from "../ports/bus.ts";
import type { Cancel } from "../ports/clock.ts";
import type { ProjectionRunner } from "./projection-runner.ts";

const REFUSALS_SUBJECT = `airledger.changes.${REFUSALS_STREAM}`;

/** Hints for live pages to read again. Each names a stream category and carries no data. */
export type ChangeFeed = (listener: (category: string) => void) => Cancel;

/** Refusals feed no read model, so other nodes learn of them over the bus. */
export function announceRecord(bus: Bus, stream: string): void {
  if (stream === REFUSALS_STREAM) bus.publish(REFUSALS_SUBJECT, null);
}

export function changeFeed(bus: Bus, projections: Pick<ProjectionRunner, "onEvent">): ChangeFeed {
  return (listener) => {
    const cancels = [
      projections.onEvent(({ stream }) => listener(categoryOf(stream))),
      bus.subscribe(REFUSALS_SUBJECT, () => listener(REFUSALS_STREAM)),
    ];
    return () => cancels.forEach((cancel) => cancel());
  };
}
