import { firmware } from "./decider.ts";
import { firmwareEvents } from "./events.ts";

export const firmwareConcept = { stream: "firmware", events: firmwareEvents, decider: firmware };
