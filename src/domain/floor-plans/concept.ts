import { floorPlans } from "./decider.ts";
import { floorPlanEvents } from "./events.ts";

export const floorPlansConcept = {
  stream: "floorplans",
  events: floorPlanEvents,
  decider: floorPlans,
};
