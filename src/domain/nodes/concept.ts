import { nodes } from "./decider.ts";
import { nodeEvents } from "./events.ts";

export const nodesConcept = { stream: "nodes", events: nodeEvents, decider: nodes };
