import { z } from "zod";
import { STEP_TEXTS } from "../../domain/agent/pings.ts";
import { type AgentReport, LedBoard, LedState, PingStep } from "../../domain/agent/report.ts";

export const LedView = z.object({
  state: LedState,
  pattern: z.string().describe("As a board with three colours shows it"),
  reason: z.string(),
  board: LedBoard.describe(
    "With `single`, faults differ by rhythm and every solid state looks alike",
  ),
});
export type LedView = z.infer<typeof LedView>;

const MEANINGS: Record<LedState, [pattern: string, reason: string]> = {
  identify: ["rapid white", "An operator is looking for it"],
  downloading: ["disco", "It is downloading the agent"],
  "gateway-unreachable": ["red, twice a second", "Its gateway does not answer"],
  disconnected: ["blinking blue", "It has no connection to the controller"],
  "radius-unreachable": ["blinking yellow", "A WLAN's RADIUS servers cannot be reached"],
  "est-unreachable": ["blinking cyan", "It could not reach EST to renew its certificate"],
  "pings-failing": ["blinking magenta", "Every client-experience ping failed"],
  "gre-traffic": ["blue", "Clients are connected, and traffic flows through GRE"],
  "gre-idle": ["magenta", "Clients are connected, and nothing flows through GRE"],
  "gre-ready": ["green", "GRE is set up, and no client is connected"],
  clients: ["blue", "Clients are connected"],
  ready: ["green", "No client is connected"],
  off: ["off", "Its LEDs are turned off, and nothing is wrong"],
};

function detailOf(state: LedState, about: string | null): string | null {
  if (state !== "pings-failing") {
    return about?.replaceAll("/", " port ").replaceAll(",", ", ") ?? null;
  }
  const { data: step } = PingStep.safeParse(about);
  return step ? STEP_TEXTS[step] : null;
}

export function ledView({ state, about, board }: NonNullable<AgentReport["led"]>): LedView {
  const [pattern, reason] = MEANINGS[state];
  if (state === "gateway-unreachable" && about === "none") {
    return { state, pattern, reason: STEP_TEXTS["no-gateway"], board };
  }
  const detail = detailOf(state, about);
  return { state, pattern, reason: detail ? `${reason}: ${detail}` : reason, board };
}
