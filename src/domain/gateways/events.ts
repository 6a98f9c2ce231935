import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

export const KafkaSettings = z.object({ brokers: z.array(z.string()), tls: z.boolean() });
export type KafkaSettings = z.infer<typeof KafkaSettings>;

/** A TIP gateway (OWGW), through which the APs that stay on it are managed. */
export const GatewaySettings = z.object({
  id: z.string(),
  name: z.string(),
  url: z.string(),
  gatewayUrl: z.string().nullable(),
  username: z.string(),
  password: Sealed,
  ca: z.string().nullable(),
  serverName: z.string().nullable(),
  telemetry: z.boolean(),
  allowUpdates: z.boolean(),
  pollSeconds: z.int(),
  kafka: KafkaSettings.nullable(),
});
export type GatewaySettings = z.infer<typeof GatewaySettings>;

export const GatewayStatus = z.object({
  online: z.boolean(),
  reason: z.string().describe("Why the gateway is online or offline"),
  telemetrySource: z.enum(["kafka", "polling", "off"]),
  telemetryReason: z.string().nullable().describe("Why Kafka is not the source, if it is set"),
});
export type GatewayStatus = z.infer<typeof GatewayStatus>;

const id = z.string();

export const gatewayEvents = {
  GatewayRegistered: GatewaySettings,
  GatewayChanged: z.object({ id, changes: GatewaySettings.omit({ id: true }).partial() }),
  GatewayDeleted: z.object({ id }),
  GatewayStatusChanged: GatewayStatus.extend({ id }),
  GatewaySyncEnabled: z.object({ id }),
  GatewaySyncPaused: z.object({ id }),
  /** A cloud-init file, with a key and a server certificate in it, was handed out. */
  GatewayMachineFileIssued: z.object({
    hostname: z.string(),
    address: z.string(),
    notAfter: z.iso.datetime(),
  }),
};

export type GatewayEvent = EventOf<typeof gatewayEvents>;
