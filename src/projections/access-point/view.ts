import { z } from "zod";
import { CertificateSummary } from "../../domain/access-point/events.ts";
import { Takeover } from "../../domain/access-point/gateway.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";
import { Band, perBand } from "../../domain/shared/band.ts";
import { found } from "../../domain/shared/errors.ts";
import { Approval, Leds } from "../../domain/network/model.ts";
import { quoted } from "../../domain/shared/text.ts";
import { ConfigStatus, configStatus } from "./config-status.ts";
import { ETag, rowEtag } from "../network/etags.ts";
import { expectedConfig } from "../expected-state/expected-config.ts";
import { FirmwareStatus, firmwareStatus } from "../firmware/views.ts";
import { gatewayOf, whyHeld } from "../gateways/membership.ts";
import { HealthStatus, healthStatus } from "../notices/health-status.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { pendingMove } from "../nodes/assignments.ts";
import { OnboardingView, onboardingView } from "./onboarding-view.ts";

const override = z.int().nullable().describe("The AP's own setting; null if it has none");

export const AccessPointView = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  approval: Approval,
  location: z.string().nullable(),
  profileId: z.string(),
  roomId: z.string().nullable(),
  greEndpoint: z.string().nullable(),
  leds: Leds.nullable().describe("Null is the profile's"),
  blinkUntil: z.iso.datetime().nullable(),
  blinkSecondsLeft: z.int().nullable().describe("Null unless it is blinking"),
  online: z.boolean(),
  connectionReason: z.string().describe("Why the AP is online or offline"),
  connectionChangedAt: z.iso.datetime().nullable(),
  node: z.string().nullable(),
  intendedNode: z.string().nullable().describe("Where the AP was moved to; null is any node"),
  moveFailure: z.string().nullable().describe("Why it has not gone there"),
  address: z.string().nullable(),
  gatewayId: z.string().nullable().describe("Null if the AP is managed directly"),
  takeover: Takeover.nullable().describe("Its last move from a gateway to direct management"),
  ...ConfigStatus.shape,
  configNotes: z.array(z.string()).describe("Where the AP gets less than was asked for, and why"),
  boardNotes: z.array(z.string()).describe("What its board cannot do, whatever is set"),
  ...HealthStatus.shape,
  model: z.string().nullable(),
  compatible: z.string().nullable(),
  firmware: z.string().nullable(),
  radios: z.record(
    Band,
    z.object({
      present: z.boolean().nullable().describe("Null until the AP has connected"),
      enabled: z.boolean().nullable().describe("Null until approval or an operator decides it"),
      channel: override,
      secondChannel: override,
      width: override,
      txPower: override,
    }),
  ),
  certificate: CertificateSummary.nullable().describe("The last one issued"),
  ...OnboardingView.shape,
  ...FirmwareStatus.shape,
  etag: ETag,
}).meta({ id: "AccessPoint" });
export type AccessPointView = z.infer<typeof AccessPointView>;

const NO_RADIO_SETTINGS = {
  enabled: null,
  channel: null,
  secondChannel: null,
  width: null,
  txPower: null,
};

function connectionReason(models: Models, serial: string, state: AccessPointState): string {
  const { session, lastDisconnect, certificate } = state;
  const gateway = gatewayOf(models, serial);
  if (session) return gateway ? `Connected to gateway ${quoted(gateway.name)}` : "Connected";
  if (state.gateway.id && !gateway) return "Its gateway was deleted";
  if (gateway && !lastDisconnect) return `Not connected to gateway ${quoted(gateway.name)}`;
  return lastDisconnect?.reason ?? (certificate ? "Enrolled, never connected" : "Not enrolled");
}

export function accessPointView(models: Models, serial: string, now: number): AccessPointView {
  const intent = found(models.network.accessPoints, serial, "access point");
  const state = accessPointState(models, serial);
  const { session, capabilities } = state;
  const expected = expectedConfig(models, serial);
  const blinkMs = state.blinkUntil ? Date.parse(state.blinkUntil) - now : 0;
  return {
    serial,
    name: intent.name,
    approval: intent.approval,
    location: intent.location,
    profileId: intent.profileId,
    roomId: intent.roomId,
    greEndpoint: intent.greEndpoint,
    leds: intent.leds,
    blinkUntil: blinkMs > 0 ? state.blinkUntil : null,
    blinkSecondsLeft: blinkMs > 0 ? Math.ceil(blinkMs / 1000) : null,
    online: session !== null,
    connectionReason: connectionReason(models, serial, state),
    connectionChangedAt: session?.since ?? state.lastDisconnect?.time ?? null,
    node: session?.node ?? null,
    intendedNode: pendingMove(models, serial)?.to ?? null,
    moveFailure: state.moveFailure,
    address: session?.address ?? null,
    gatewayId: state.gateway.id,
    takeover: state.gateway.takeover,
    ...configStatus(state, expected?.fingerprint, whyHeld(models, serial)),
    configNotes: expected?.notes ?? [],
    boardNotes: expected?.boardNotes ?? [],
    ...healthStatus(models, serial),
    model: capabilities?.model ?? null,
    compatible: capabilities?.compatible ?? state.ssh.sighting?.compatible ?? null,
    firmware: state.firmware,
    radios: perBand((band) => ({
      present: capabilities?.radios.some(({ bands }) => bands.includes(band)) ?? null,
      ...NO_RADIO_SETTINGS,
      ...intent.radios[band],
    })),
    certificate: state.certificate,
    ...onboardingView(state, intent.registrationId),
    ...firmwareStatus(models, serial),
    etag: rowEtag("access-point", intent),
  };
}
