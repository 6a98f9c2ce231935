import { Refusal } from "../shared/errors.ts";
import type { AccessPointEvent, Command, CommandOutcome } from "./events.ts";
import type { AccessPointState } from "./state.ts";

function ended(command: Command, result: CommandOutcome): AccessPointEvent {
  return { type: "CommandEnded", data: { ...command, ...result } };
}

/** Nothing waits for an offline AP: a reboot that came hours later would surprise everyone. */
export function requestCommand(state: AccessPointState, command: Command): AccessPointEvent[] {
  const requested: AccessPointEvent = { type: "CommandRequested", data: command };
  if (!state.session) {
    return [requested, ended(command, { outcome: "offline", reason: "The AP is offline" })];
  }
  const twin = state.openCommands.find((open) => open.command === command.command);
  if (!twin) return [requested];
  throw new Refusal(
    "conflict",
    `The AP has yet to answer the ${twin.command} of ${twin.requestedAt}`,
  );
}

export function endCommand(
  state: AccessPointState,
  id: string,
  result: CommandOutcome,
): AccessPointEvent[] {
  return state.openCommands.filter((open) => open.id === id).map((open) => ended(open, result));
}

export const INTERRUPTED: CommandOutcome = {
  outcome: "interrupted",
  reason: "The AP went offline before it answered; it may have obeyed",
};

export function interruptCommands(state: AccessPointState): AccessPointEvent[] {
  return state.openCommands.map((open) => ended(open, INTERRUPTED));
}
