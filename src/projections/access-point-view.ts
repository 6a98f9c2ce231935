import { z } from "zod";
import { CertificateSummary } from "../domain/access-point/events.ts";
import type { AccessPointState } from "../domain/access-point/state.ts";
import { Band, perBand } from "../domain/band.ts";
import { found } from "../domain/errors.ts";
import { Approval } from "../domain/network/model.ts";
import { ConfigStatus, configStatus } from "./config-status.ts";
import { expectedConfig } from "./expected-state/expected-config.ts";
import { accessPointState, type Models } from "./models.ts";
import { standingMove } from "./node-assignments.ts";

export const AccessPointView = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  approval: Approval,
  profileId: z.string(),
  online: z.boolean(),
  connectionReason: z.string().describe("Why the AP is online or offline"),
  connectionChangedAt: z.iso.datetime().nullable(),
  node: z.string().nullable(),
  intendedNode: z.string().nullable().describe("Where the AP was moved to; null is any node"),
  moveFailure: z.string().nullable().describe("Why it has not gone there"),
  address: z.string().nullable(),
  ...ConfigStatus.shape,
  configNotes: z.array(z.string()).describe("Where the AP gets less than was asked for, and why"),
  model: z.string().nullable(),
  compatible: z.string().nullable(),
  firmware: z.string().nullable(),
  radios: z.record(
    Band,
    z.object({
      present: z.boolean().nullable().describe("Null until the AP has connected"),
      enabled: z.boolean().nullable().describe("Null until approval or an operator decides it"),
    }),
  ),
  certificate: CertificateSummary.nullable().describe("The last one issued"),
}).meta({ id: "AccessPoint" });
export type AccessPointView = z.infer<typeof AccessPointView>;

function connectionReason({ session, lastDisconnect, certificate }: AccessPointState): string {
  if (session) return "Connected";
  return lastDisconnect?.reason ?? (certificate ? "Enrolled, never connected" : "Not enrolled");
}

export function accessPointView(models: Models, serial: string): AccessPointView {
  const intent = found(models.network.accessPoints, serial, "access point");
  const state = accessPointState(models, serial);
  const { session, capabilities } = state;
  const expected = expectedConfig(models, serial);
  return {
    serial,
    name: intent.name,
    approval: intent.approval,
    profileId: intent.profileId,
    online: session !== null,
    connectionReason: connectionReason(state),
    connectionChangedAt: session?.since ?? state.lastDisconnect?.time ?? null,
    node: session?.node ?? null,
    intendedNode: standingMove(models, serial)?.to ?? null,
    moveFailure: state.moveFailure,
    address: session?.address ?? null,
    ...configStatus(state, expected?.fingerprint),
    configNotes: expected?.notes ?? [],
    model: capabilities?.model ?? null,
    compatible: capabilities?.compatible ?? null,
    firmware: state.firmware,
    radios: perBand((band) => ({
      present: capabilities?.radios.some(({ bands }) => bands.includes(band)) ?? null,
      enabled: intent.radios[band]?.enabled ?? null,
    })),
    certificate: state.certificate,
  };
}
