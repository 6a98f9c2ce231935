import { z } from "zod";
import { AccessPointView, accessPointView } from "./view.ts";
import { type Snapshot, totalKpis } from "../kpis/latest.ts";
import type { Models } from "../models/models.ts";

const Shared = AccessPointView.pick({
  serial: true,
  name: true,
  approval: true,
  online: true,
  configStatus: true,
  health: true,
  model: true,
  address: true,
  firmwareVersion: true,
  profileId: true,
  roomId: true,
  node: true,
  gatewayId: true,
});

export const AccessPointSummary = Shared.extend({
  adoptionStatus: z.string().nullable(),
  clientCount: z.number().nullable(),
  totalThroughput: z.number().nullable().describe("In Mb/s"),
}).meta({ id: "AccessPointSummary" });
export type AccessPointSummary = z.infer<typeof AccessPointSummary>;

export function accessPointSummary(
  models: Models,
  snapshot: Snapshot,
  serial: string,
  now: number,
): AccessPointSummary {
  const view = accessPointView(models, serial, now);
  const sample = snapshot.get(serial);
  const total = sample && totalKpis(sample);
  return {
    ...Shared.parse(view),
    adoptionStatus: view.adoption?.status ?? null,
    clientCount: total?.clientCount ?? null,
    totalThroughput: total?.totalThroughput ?? null,
  };
}
