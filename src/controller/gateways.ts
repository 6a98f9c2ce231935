import type { GatewayTools } from "../adapters/http/routes/gateways.ts";
import { systemLan as lan } from "../adapters/lan/system-lan.ts";
import { owgwConnector } from "../adapters/owgw/connector.ts";
import type { Enrollment } from "../app/pki/enrollment.ts";
import { GatewayClients } from "../app/gateways/clients.ts";
import { GatewayRegistry } from "../app/gateways/registry.ts";
import { gatewayRunner } from "../app/gateways/runner.ts";
import { takeoverRunner } from "../app/gateways/takeover.ts";
import type { ApSessions } from "../app/link/ap-sessions.ts";
import type { Core } from "./core.ts";
import type { Feature } from "./feature.ts";

/** Wires the management of APs through TIP's gateways. */
export function createGateways(
  { services, projections }: Core,
  sessions: ApSessions,
  enrollment: Enrollment,
): GatewayTools & Feature {
  const clients = new GatewayClients(services, owgwConnector(services.clock));
  return {
    clients,
    registry: new GatewayRegistry(services, projections),
    startUnderLease: () => [
      gatewayRunner(clients, sessions),
      takeoverRunner(services, sessions, { lan, enrollment }),
    ],
  };
}
