import { gateways } from "./decider.ts";
import { gatewayEvents } from "./events.ts";

export const gatewaysConcept = { stream: "gateways", events: gatewayEvents, decider: gateways };
