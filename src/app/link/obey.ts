import { BLINK_SECONDS, INTERRUPTED } from "../../domain/access-point/commands.ts";
import type { Reply } from "../../domain/access-point/configuration.ts";
import type { Command, CommandOutcome } from "../../domain/access-point/events.ts";
import { messageOf, Refusal } from "../../domain/errors.ts";
import type { Scan } from "../../domain/scans/events.ts";
import { readNeighbours } from "../../domain/scans/neighbours.ts";
import type { ApRequest } from "../ports/ap-link.ts";
import type { ApSession } from "./ap-session.ts";

const PROMPT_TIMEOUT_MS = 30_000;
/** Each is longer than the AP's own limit, so that its reason is the one recorded. */
const STATE_TIMEOUT_MS = 75_000;
const SCAN_TIMEOUT_MS = 135_000;

export interface Attempt extends CommandOutcome {
  scan?: Scan;
}

async function ask(
  session: ApSession,
  request: ApRequest,
  success: string,
  timeoutMs = PROMPT_TIMEOUT_MS,
): Promise<CommandOutcome & { reply?: Reply }> {
  try {
    const reply = await session.requests.askUnlessGone(request, timeoutMs);
    if (!reply) return INTERRUPTED;
    if (reply.error === 0) return { outcome: "succeeded", reason: success, reply };
    const text = reply.text.trim();
    return {
      outcome: "failed",
      reason: `The AP answered error ${reply.error}${text && `: ${text}`}`,
    };
  } catch (error) {
    const timedOut = error instanceof Refusal && error.kind === "unavailable";
    return { outcome: timedOut ? "timed-out" : "failed", reason: messageOf(error) };
  }
}

export async function scan(session: ApSession, commandId: string | null): Promise<Attempt> {
  const { reply, ...result } = await ask(session, { kind: "wifi-scan" }, "", SCAN_TIMEOUT_MS);
  if (Array.isArray(reply?.scan)) {
    const neighbours = readNeighbours(reply.scan);
    const reason = `Networks heard: ${neighbours.length}`;
    return { outcome: "succeeded", reason, scan: { commandId, failure: null, neighbours } };
  }
  const { outcome, reason }: CommandOutcome = reply
    ? { outcome: "failed", reason: "The AP's answer holds no scan" }
    : result;
  return { outcome, reason, scan: { commandId, failure: reason, neighbours: [] } };
}

export function blink(session: ApSession, seconds: number): Promise<Attempt> {
  return ask(session, { kind: "blink", seconds }, `The LEDs blink for ${seconds / 60} minutes`);
}

/** Sends a command once, and says what became of it. Never rejects. */
export function obey(
  session: ApSession,
  { id, command, keepController }: Command,
): Promise<Attempt> {
  switch (command) {
    case "reboot":
      return ask(session, { kind: "reboot" }, "The AP reboots in 20 seconds");
    case "factory-reset": {
      const request = { kind: command, keepController: keepController === true };
      return ask(session, request, "The AP resets itself in 20 seconds");
    }
    case "wifi-scan":
      return scan(session, id);
    case "request-state":
      return ask(session, { kind: "state" }, "The AP has sent its state", STATE_TIMEOUT_MS);
    case "leds-on":
      return ask(session, { kind: "leds", on: true }, "The LEDs are on");
    case "leds-off":
      return ask(session, { kind: "leds", on: false }, "The LEDs are off");
    case "blink":
      return blink(session, BLINK_SECONDS);
  }
}
