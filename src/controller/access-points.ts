import { commandRunner } from "../app/access-point/command-runner.ts";
import { accessPointSync } from "../app/access-point/sync.ts";
import type { ApSessions } from "../app/link/ap-sessions.ts";
import type { Services } from "../app/runtime/services.ts";
import { scanSchedule } from "../app/scans/scan-schedule.ts";
import type { Feature } from "./feature.ts";

/** Wires the pushes, commands and scans of the APs that this node holds. */
export function accessPointsFeature(services: Services, sessions: ApSessions): Feature {
  return {
    startOnEveryNode: () => [
      accessPointSync(services, sessions),
      commandRunner(services, sessions),
      scanSchedule(services, sessions),
    ],
  };
}
