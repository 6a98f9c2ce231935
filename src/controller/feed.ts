import { systemClock } from "../adapters/system/clock.ts";
import { Publisher } from "../app/feed/publisher.ts";
import type { Services } from "../app/runtime/services.ts";
import type { ControllerConfig } from "./config.ts";

/** It waits for a real server, so it keeps real time. */
export async function createPublisher(
  services: Services,
  { nats, nodeName }: ControllerConfig,
  instance: string,
): Promise<Publisher> {
  const adapter = nats && await import("../adapters/feed/jetstream-outlet.ts");
  const open = adapter?.jetStreamOutlet(nats!, `airledger ${nodeName} feed`, systemClock);
  return new Publisher({ ...services, clock: systemClock }, open ?? null, instance);
}
