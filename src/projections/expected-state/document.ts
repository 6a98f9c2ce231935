import { z } from "zod";
import { found } from "../../domain/shared/errors.ts";
import { Endpoint } from "../../domain/nodes/events.ts";
import { endpoints } from "../../domain/nodes/state.ts";
import { masked } from "../../domain/shared/secret.ts";
import { currentLookups } from "../models/current-lookups.ts";
import { RequiredView, requiredView } from "../firmware/views.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { pendingMove } from "../nodes/assignments.ts";
import { expectedConfig } from "./expected-config.ts";
import { Effective } from "./explanation.ts";
import { Monitoring, monitoringOf } from "./monitoring.ts";

export const ExpectedState = z.object({
  config: z.record(z.string(), z.unknown()).nullable().describe(
    "The uCentral configuration, secrets masked. It has a uuid once it is sent. Null while pending",
  ),
  firmware: RequiredView.nullable().describe(
    "The image assigned to the AP, or to its profile and model",
  ),
  endpoints: z.array(Endpoint).describe("The nodes that are up and take APs"),
  intendedNode: z.string().nullable().describe("Where the AP was moved to; null is any node"),
  ...Monitoring.shape,
  effective: z.record(z.string(), Effective)
    .describe("Each setting with the level that it came from. A null value is automatic"),
  notes: z.array(z.string()).describe("Where the AP gets less than was asked for, and why"),
}).meta({ id: "ExpectedState" });
export type ExpectedState = z.infer<typeof ExpectedState>;

export function expectedState(models: Models, serial: string): ExpectedState {
  const accessPoint = found(models.network.accessPoints, serial, "access point");
  const expected = expectedConfig(models, serial);
  const { lastPush } = accessPointState(models, serial);
  const uuid = lastPush?.fingerprint === expected?.fingerprint ? lastPush?.uuid : null;
  return {
    config: expected &&
      masked({ ...uuid && { uuid }, ...expected.config }) as ExpectedState["config"],
    firmware: requiredView(models, serial),
    endpoints: endpoints(models.nodes),
    intendedNode: pendingMove(models, serial)?.to ?? null,
    ...monitoringOf(models.network, accessPoint, currentLookups(models)),
    effective: expected?.effective ?? {},
    notes: expected
      ? [...expected.notes, ...expected.boardNotes]
      : ["A pending AP gets no configuration"],
  };
}
