import { z } from "zod";
import type { NoticeKind } from "../../domain/notices/model.ts";
import { noticesOf } from "../../domain/notices/state.ts";
import { accessPointState, type Models } from "../models/models.ts";

export const HealthStatus = z.object({
  health: z.enum(["ok", "warning", "critical", "unknown"]),
  healthReason: z.string(),
});
export type HealthStatus = z.infer<typeof HealthStatus>;

/** These are the connection's and the configuration's status. */
const SHOWN_ELSEWHERE: NoticeKind[] = ["ap-offline", "link-flapping", "config-rejected"];

/** It follows from the open notices, which are in the log, and so is the same after a replay. */
export function healthStatus(models: Models, serial: string): HealthStatus {
  const notices = noticesOf(models.notices, { serial, node: null })
    .filter(({ kind }) => !SHOWN_ELSEWHERE.includes(kind));
  const worst = notices.find(({ severity }) => severity === "critical") ?? notices[0];
  if (worst) {
    const more = notices.length > 1 ? ` (and ${notices.length - 1} more)` : "";
    return { health: worst.severity, healthReason: worst.reason + more };
  }
  if (models.network.accessPoints.get(serial)?.approval !== "approved") {
    return { health: "unknown", healthReason: "A pending AP is not watched" };
  }
  return accessPointState(models, serial).session
    ? { health: "ok", healthReason: "No open notice" }
    : { health: "unknown", healthReason: "The AP is offline" };
}
