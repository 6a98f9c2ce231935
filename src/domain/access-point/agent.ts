// Whether an AP has the agent, and the tries to put it there or take it away.
import { z } from "zod";
import { Repair, UpdateError } from "../agent/report.ts";
import type { EventOf } from "../shared/event.ts";
import { sameContent } from "../shared/fingerprint.ts";

const Running = z.object({
  version: z.string(),
  updateError: UpdateError.nullable(),
  repairs: z.array(Repair).optional(),
});

export const agentEvents = {
  AgentTaskStarted: z.object({ task: z.enum(["install", "remove"]) }),
  AgentTaskFailed: z.object({ reason: z.string() }),
  /** Its first report, and any that says something else. */
  AgentFoundRunning: Running,
  AgentRemoved: z.object({}),
};
export type AgentEvent = EventOf<typeof agentEvents>;

export interface AgentState {
  /** Null if it has never reported, or was removed. */
  running: z.infer<typeof Running> | null;
  /** The tries since one last took effect. */
  tries:
    | { task: "install" | "remove"; attempts: number; time: string; failure: string | null }
    | null;
}

export const NO_AGENT: AgentState = { running: null, tries: null };

export function isNews({ running, tries }: AgentState, { type, data }: AgentEvent): boolean {
  if (type !== "AgentFoundRunning") return true;
  return tries?.task === "install" || running?.version !== data.version ||
    running.updateError !== data.updateError ||
    !sameContent(running.repairs ?? [], data.repairs ?? []);
}

export function evolveAgent(
  state: AgentState,
  { type, data }: AgentEvent,
  time: string,
): AgentState {
  const { tries } = state;
  switch (type) {
    case "AgentTaskStarted": {
      const attempts = tries?.task === data.task ? tries.attempts + 1 : 1;
      return { ...state, tries: { ...data, attempts, time, failure: null } };
    }
    case "AgentTaskFailed":
      return { ...state, tries: tries && { ...tries, failure: data.reason } };
    case "AgentFoundRunning":
      return { running: data, tries: tries?.task === "remove" ? tries : null };
    case "AgentRemoved":
      return NO_AGENT;
  }
}
