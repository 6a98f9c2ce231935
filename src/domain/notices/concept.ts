import { notices } from "./decider.ts";
import { noticeEvents } from "./events.ts";

export const noticesConcept = { stream: "notices", events: noticeEvents, decider: notices };
