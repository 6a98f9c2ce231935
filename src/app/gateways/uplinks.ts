// Reads, through its gateway, whether an AP can be sent our configuration without being cut off.
import { findUplink, type Uplink } from "../../domain/access-point/uplink.ts";
import { gatewayOf } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { type GatewayApi, GatewayFailure, type HeldConfiguration } from "../ports/gateway.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";

/** Whether the AP last applied a push of ours, so that there is nothing of another's to replace. */
function runsOurs(models: Models, serial: string): boolean {
  const { lastPush, gateway } = accessPointState(models, serial);
  return lastPush?.outcome.status === "applied" && gateway.uplink === null;
}

export async function readUplink(
  models: Models,
  api: GatewayApi,
  serial: string,
  { config, runningUuid }: HeldConfiguration,
): Promise<Uplink | null> {
  if (runsOurs(models, serial)) return null;
  const state = gatewayOf(models, serial)?.telemetry ? await api.lastState(serial) : null;
  return findUplink({
    config: config ?? {},
    confirmed: runningUuid !== null && config?.uuid === runningUuid,
    state,
    before: accessPointState(models, serial).gateway.uplink,
  });
}

/** Records what it finds, so that it still holds when the AP has left the gateway. */
export async function noteUplink(
  services: Services,
  api: GatewayApi,
  serial: string,
): Promise<void> {
  const { ledger } = services;
  if (runsOurs(ledger.models, serial)) return;
  let uplink: Uplink | null;
  try {
    uplink = await readUplink(ledger.models, api, serial, await api.configuration(serial));
  } catch (error) {
    if (!(error instanceof GatewayFailure && error.kind === "refused")) throw error;
    const before = accessPointState(ledger.models, serial).gateway.uplink;
    uplink = before ?? { kind: "unreadable", vlan: null };
  }
  await ledger.accessPoint(serial, { type: "NoteUplink", uplink }, systemOrigin(services));
}
