import { accounts } from "./decider.ts";
import { accountEvents } from "./events.ts";

export const accountsConcept = { stream: "accounts", events: accountEvents, decider: accounts };
