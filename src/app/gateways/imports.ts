import pLimit from "p-limit";
import { z } from "zod";
import { readCapabilities } from "../../domain/access-point/capabilities.ts";
import { invalid, Refusal } from "../../domain/shared/errors.ts";
import { isMember, whyNotImport } from "../../projections/gateways/membership.ts";
import type { Models } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import type { GatewayApi, GatewayDevice } from "../ports/gateway.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

/** Of requests to one gateway. */
export const AT_ONCE = 8;

const NO_ACCESS_POINT = "It is no access point";

export const GatewayDeviceView = z.object({
  serial: z.string(),
  model: z.string().nullable(),
  firmware: z.string().nullable(),
  connected: z.boolean().describe("To the gateway"),
  imported: z.boolean(),
  reason: z.string().nullable().describe("Why it is not imported unasked"),
}).meta({ id: "GatewayDevice" });
export type GatewayDeviceView = z.infer<typeof GatewayDeviceView>;

export function deviceView(models: Models, id: string, device: GatewayDevice): GatewayDeviceView {
  const { serial, model, firmware, connection, isAccessPoint } = device;
  const reason = isAccessPoint ? whyNotImport(models, id, serial) : NO_ACCESS_POINT;
  const imported = isMember(models, id, serial);
  return { serial, model, firmware, connected: connection !== null, imported, reason };
}

/** The AP's own stream comes first: a crash between the two must not leave it listed as direct. */
async function importDevice(
  { ledger }: Services,
  api: GatewayApi,
  gatewayId: string,
  { serial, firmware }: GatewayDevice,
  origin: Origin,
): Promise<void> {
  const capabilities = readCapabilities(await api.capabilities(serial));
  await ledger.accessPoint(serial, { type: "Import", gatewayId, firmware, capabilities }, origin);
  await ledger.execute(
    "network",
    { type: "ImportAccessPoint", serial, registrationId: newId() },
    origin,
  );
}

/** Lists as pending those that are new, or else those that are named. Gives what became of them. */
export async function importDevices(
  services: Services,
  api: GatewayApi,
  { id, devices, serials }: { id: string; devices: GatewayDevice[]; serials?: string[] },
  origin: Origin,
): Promise<GatewayDeviceView[]> {
  const { models } = services.ledger;
  const isNew = (device: GatewayDevice): boolean =>
    !isMember(models, id, device.serial) && deviceView(models, id, device).reason === null;
  const bySerial = new Map(devices.map((device) => [device.serial, device]));
  const named = serials && [...new Set(serials)].map((serial) => {
    const device = bySerial.get(serial);
    if (device?.isAccessPoint) return device;
    throw invalid(
      "serials",
      `${serial}: ${device ? NO_ACCESS_POINT : "The gateway does not list it"}`,
    );
  });
  return await pLimit(AT_ONCE).map(named ?? devices.filter(isNew), async (device) => {
    try {
      if (named || isNew(device)) await importDevice(services, api, id, device, origin);
      return deviceView(models, id, device);
    } catch (error) {
      if (!(error instanceof Refusal && error.kind === "conflict")) throw error;
      return { ...deviceView(models, id, device), reason: error.message };
    }
  });
}
