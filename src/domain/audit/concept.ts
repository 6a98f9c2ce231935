import { audit } from "./decider.ts";
import { auditEvents } from "./events.ts";

export const auditConcept = { stream: "audit", events: auditEvents, decider: audit };
