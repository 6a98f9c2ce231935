import { pki } from "./decider.ts";
import { pkiEvents } from "./events.ts";

export const pkiConcept = { stream: "pki", events: pkiEvents, decider: pki };
