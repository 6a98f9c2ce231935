import { network } from "./decider.ts";
import { networkEvents } from "./events.ts";
import { networkUpcasters } from "./upcasters.ts";

export const networkConcept = {
  stream: "network",
  events: networkEvents,
  decider: network,
  upcasters: networkUpcasters,
};
