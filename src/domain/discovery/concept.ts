import { discovery } from "./decider.ts";
import { discoveryEvents } from "./events.ts";

export const discoveryConcept = {
  stream: "discovery",
  events: discoveryEvents,
  decider: discovery,
};
