import type { Decider } from "../shared/decider.ts";
import { rehearse } from "./change-set.ts";
import type { NetworkEdit } from "./commands.ts";
import type { NetworkEvent } from "./events.ts";
import { evolve, initial, type NetworkState } from "./state.ts";

export type NetworkCommand =
  | NetworkEdit
  | { type: "ApplyChangeSet"; edits: NetworkEdit[]; comment: string | null; reverts?: string };

/** An edit of a profile's members is a change set in all but name. */
function decide(state: NetworkState, command: NetworkCommand): NetworkEvent[] {
  const isSet = command.type === "ApplyChangeSet";
  const events = rehearse(state, isSet ? command.edits : [command]).events.flat();
  const ofProfile = command.type === "CreateProfile" || command.type === "ChangeProfile";
  const movesMembers = ofProfile &&
    events.some(({ type }) => type === "AccessPointChanged" || type === "WlanChanged");
  if (events.length === 0 || !(isSet || movesMembers)) return events;
  const { comment = null, reverts = undefined } = isSet ? command : {};
  const data = { events: events.length, comment, ...reverts && { reverts } };
  return [{ type: "ChangeSetApplied", data }, ...events];
}

export const network = { initial, decide, evolve } satisfies Decider<
  NetworkState,
  NetworkCommand,
  NetworkEvent
>;
