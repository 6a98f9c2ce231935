import { INTERRUPTED } from "../../domain/access-point/commands.ts";
import { BLINK_SECONDS } from "../../domain/access-point/events.ts";
import type { Reply } from "../../domain/access-point/configuration.ts";
import type { Command, CommandOutcome } from "../../domain/access-point/events.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import type { Scan } from "../../domain/scans/events.ts";
import { readNeighbours } from "../../domain/scans/neighbours.ts";
import type { ApRequest } from "../ports/ap-link.ts";
import type { ApTask } from "../ports/ap-task.ts";
import type { ApSession } from "./ap-session.ts";

const PROMPT_TIMEOUT_MS = 30_000;
/** Each is longer than the AP's own limit, so that its reason is the one recorded. */
const STATE_TIMEOUT_MS = 75_000;
const TASK_TIMEOUT_MS = 75_000;
const SCAN_TIMEOUT_MS = 135_000;

export interface Attempt extends CommandOutcome {
  scan?: Scan;
}

export async function ask(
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

export function runTask(
  session: ApSession,
  task: ApTask,
  success = "",
): Promise<CommandOutcome & { reply?: Reply }> {
  return ask(session, { kind: "task", task }, success, TASK_TIMEOUT_MS);
}

/** The stock reset would lose the entry in /etc/hosts by which an adopted AP finds us. */
async function reset(
  session: ApSession,
  keepController: boolean,
  adopted: boolean,
): Promise<Attempt> {
  if (keepController && adopted) {
    const prepared = await runTask(session, {
      step: "prepare",
      archive: "/sysupgrade.tgz",
      sha256: null,
    });
    if (prepared.outcome !== "succeeded") return prepared;
  }
  return ask(
    session,
    { kind: "factory-reset", keepController },
    "The AP resets itself in 20 seconds",
  );
}

/** Sends a command once, and says what became of it. Never rejects. */
export function sendCommand(
  session: ApSession,
  { id, command, keepController }: Command,
  { adopted } = { adopted: false },
): Promise<Attempt> {
  switch (command) {
    case "reboot":
      return ask(session, { kind: "reboot" }, "The AP reboots in 20 seconds");
    case "factory-reset":
      return reset(session, keepController === true, adopted);
    case "release":
      return runTask(session, { step: "release" }, "The AP resets itself to its birth certificate");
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
