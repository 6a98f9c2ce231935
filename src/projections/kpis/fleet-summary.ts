import { z } from "zod";
import { Severity } from "../../domain/notices/model.ts";
import { openNotices } from "../../domain/notices/state.ts";
import { HealthStatus, healthStatus } from "../notices/health-status.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { ScopeKpis, scopeKpis, type Snapshot } from "./latest.ts";

export const FleetSummary = z.object({
  accessPoints: z.object({
    listed: z.int(),
    approved: z.int(),
    online: z.int(),
    byHealth: z.record(HealthStatus.shape.health, z.int()),
  }),
  openNotices: z.record(Severity, z.int()),
  ...ScopeKpis.shape,
}).meta({ id: "FleetSummary" });
export type FleetSummary = z.infer<typeof FleetSummary>;

export function fleetSummary(models: Models, snapshot: Snapshot): FleetSummary {
  const byHealth = { ok: 0, warning: 0, critical: 0, unknown: 0 };
  const accessPoints = {
    listed: models.network.accessPoints.size,
    approved: 0,
    online: 0,
    byHealth,
  };
  for (const { serial, approval } of models.network.accessPoints.values()) {
    if (approval === "approved") accessPoints.approved++;
    if (accessPointState(models, serial).session) accessPoints.online++;
    byHealth[healthStatus(models, serial).health]++;
  }
  const bySeverity = { warning: 0, critical: 0 };
  for (const { severity } of openNotices(models.notices)) bySeverity[severity]++;
  return { accessPoints, openNotices: bySeverity, ...scopeKpis(snapshot, {}) };
}
