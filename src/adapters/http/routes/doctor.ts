import { z } from "zod";
import { checkAccessPoint } from "../../../app/doctor/access-point-checks.ts";
import { Check } from "../../../app/doctor/check.ts";
import { checkController, type DoctorTools } from "../../../app/doctor/controller-checks.ts";
import { DHCP_SERVERS, option224Settings } from "../../../domain/discovery/dhcp.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { accessPointStream } from "../../../domain/streams.ts";
import type { Api } from "../api.ts";
import { Instant } from "./kpi-query.ts";

export const Diagnosis = z.object({ status: Check.shape.status, checks: z.array(Check) })
  .meta({ id: "Diagnosis" });
export type Diagnosis = z.infer<typeof Diagnosis>;

export const DhcpView = z.object({
  option224: z.string(),
  settings: z.record(z.enum(DHCP_SERVERS), z.string()),
}).meta({ id: "Dhcp" });
export type DhcpView = z.infer<typeof DhcpView>;

export function addDoctorRoutes(api: Api, tools: DoctorTools): void {
  const { authorities: { services }, endpoint } = tools;

  api.add({
    route: "GET /doctor",
    id: "diagnose",
    summary:
      "Check the CA, name, DNS, clock, EST and mTLS, and one AP if named, and say what to do",
    role: "auditor",
    query: z.strictObject({
      serial: Serial.optional(),
      now: Instant.optional().describe("Your own clock, to compare"),
    }),
    returns: Diagnosis,
  }, async ({ query: { serial, now } }) => {
    if (serial) await services.ledger.catchUp([accessPointStream(serial)]);
    const checks = [
      ...await checkController(tools, now),
      ...serial ? await checkAccessPoint(services, serial) : [],
    ];
    const worst = Check.shape.status.options.findLast((one) =>
      checks.some(({ status }) => status === one)
    );
    return { status: worst!, checks };
  });

  api.add({
    route: "GET /dhcp",
    id: "getDhcpSettings",
    summary: "Give DHCP option 224 as each server takes it",
    role: "auditor",
    returns: DhcpView,
  }, () => ({ option224: endpoint, settings: option224Settings(endpoint) }));
}
