import { z } from "zod";
import { found } from "../../domain/shared/errors.ts";
import { GatewaySettings, GatewayStatus } from "../../domain/gateways/events.ts";
import type { Models } from "../models/models.ts";
import { membersOf } from "./membership.ts";

export const GatewayView = z.object({
  ...GatewaySettings.omit({ password: true }).shape,
  ...GatewayStatus.shape,
  statusSince: z.iso.datetime(),
  syncEnabled: z.boolean().describe("Until it is, nothing is written to the gateway"),
  accessPoints: z.int().describe("How many are managed through it"),
  accessPointsOnline: z.int(),
}).meta({ id: "Gateway" });
export type GatewayView = z.infer<typeof GatewayView>;

const UNTRIED: GatewayStatus = {
  online: false,
  reason: "It has not answered yet",
  telemetrySource: "off",
  telemetryReason: null,
};

export function gatewayView(models: Models, id: string): GatewayView {
  const { password: _, status, syncSince, ...shown } = found(models.gateways, id, "gateway");
  const members = membersOf(models, id);
  return {
    ...shown,
    ...status ?? UNTRIED,
    syncEnabled: syncSince !== null,
    accessPoints: members.length,
    accessPointsOnline: members.filter((serial) => models.accessPoints.get(serial)!.session).length,
  };
}
