// One AP's firmware upgrade over its WebSocket, from the order to the AP's return.
import { z } from "zod";
import { Refusal } from "../shared/errors.ts";
import type { EventOf } from "../shared/event.ts";
import { type Build, compareToBuild } from "../firmware/version.ts";
import { MINUTE } from "../shared/durations.ts";
import { quoted } from "../shared/text.ts";

const id = z.string();

export const UpgradeOrder = z.object({
  id,
  firmwareId: z.string(),
  version: z.string().nullable(),
  release: z.string().nullable(),
  rolloutId: z.string().nullable(),
});
export type UpgradeOrder = z.infer<typeof UpgradeOrder>;

/** `offline`: the AP left before it was told, so nothing was tried. */
export const UpgradeOutcome = z.enum(["succeeded", "failed", "cancelled", "offline"]);
export type UpgradeOutcome = z.infer<typeof UpgradeOutcome>;

export const upgradeEvents = {
  UpgradeOrdered: UpgradeOrder.extend({ from: z.string().nullable() }),
  UpgradeSent: z.object({ id, sessionId: z.string() }),
  /** The AP has downloaded and checked the image, and now flashes it. */
  UpgradeAccepted: z.object({ id }),
  UpgradeEnded: z.object({ id, outcome: UpgradeOutcome, reason: z.string() }),
};
export type UpgradeEvent = EventOf<typeof upgradeEvents>;

export const UpgradeStatus = z.enum([
  "ordered",
  "downloading",
  "flashing",
  ...UpgradeOutcome.options,
]);

export interface Upgrade extends UpgradeOrder {
  from: string | null;
  status: z.infer<typeof UpgradeStatus>;
  reason: string | null;
  since: string;
  /** The connections on which it was sent. */
  sentOn: string[];
}

/** An AP gives a download up after ten minutes. */
export const RESEND_AFTER_MS = 11 * MINUTE;
const MAX_SENDS = 2;

const PATIENCE = {
  ordered: [5, "offline", "The AP went offline before it was told"],
  downloading: [20, "failed", "The AP did not finish its download within 20 minutes"],
  flashing: [20, "failed", "The AP did not come back within 20 minutes of flashing"],
} as const;

export type OpenUpgrade = Upgrade & { status: keyof typeof PATIENCE };

export function isOpen(upgrade: Upgrade | null): upgrade is OpenUpgrade {
  return upgrade !== null && upgrade.status in PATIENCE;
}

export function deadlineOf({ status, since }: OpenUpgrade): number {
  return Date.parse(since) + PATIENCE[status][0] * MINUTE;
}

/** When to tell the AP, or null. A download that a lost connection cut short is tried once more. */
export function sendTime(upgrade: Upgrade | null, sessionId: string): number | null {
  if (upgrade?.status === "ordered") return 0;
  if (upgrade?.status !== "downloading" || upgrade.sentOn.includes(sessionId)) return null;
  return upgrade.sentOn.length < MAX_SENDS ? Date.parse(upgrade.since) + RESEND_AFTER_MS : null;
}

function ended({ id }: Upgrade, outcome: UpgradeOutcome, reason: string): UpgradeEvent[] {
  return [{ type: "UpgradeEnded", data: { id, outcome, reason } }];
}

export type UpgradeCommand =
  | { type: "OrderUpgrade"; order: UpgradeOrder }
  | { type: "SendUpgrade"; id: string; sessionId: string; now: number }
  | { type: "NoteUpgradeReply"; id: string; failure: string | null }
  | { type: "CancelUpgrade"; reason: string }
  | { type: "ExpireUpgrade"; now: number };

interface Upgradable {
  upgrade: Upgrade | null;
  firmware: string | null;
  session: { id: string } | null;
}

export function decideUpgrade(state: Upgradable, command: UpgradeCommand): UpgradeEvent[] {
  const { upgrade, firmware, session } = state;
  if (command.type === "OrderUpgrade") {
    if (upgrade?.id === command.order.id) return [];
    if (isOpen(upgrade)) throw new Refusal("conflict", `An upgrade is ${upgrade.status} already`);
    if (!session) throw new Refusal("conflict", "The AP is offline");
    return [{ type: "UpgradeOrdered", data: { ...command.order, from: firmware } }];
  }
  if (!isOpen(upgrade) || ("id" in command && command.id !== upgrade.id)) return [];
  const { id, status } = upgrade;
  switch (command.type) {
    case "SendUpgrade": {
      const { sessionId, now } = command;
      const due = session?.id === sessionId && (sendTime(upgrade, sessionId) ?? Infinity) <= now;
      return due ? [{ type: "UpgradeSent", data: { id, sessionId } }] : [];
    }
    case "NoteUpgradeReply":
      if (command.failure !== null) return ended(upgrade, "failed", command.failure);
      return status === "downloading" ? [{ type: "UpgradeAccepted", data: { id } }] : [];
    case "CancelUpgrade":
      if (status !== "flashing") return ended(upgrade, "cancelled", command.reason);
      throw new Refusal("conflict", "The AP is flashing, which cannot be stopped");
    case "ExpireUpgrade": {
      const [, outcome, reason] = PATIENCE[status];
      return command.now >= deadlineOf(upgrade) ? ended(upgrade, outcome, reason) : [];
    }
  }
}

/** The causes that a client gives for a redial, and for a restart of itself alone. */
export const NO_REBOOT = ["socket", "recovery"];

function nameOf(build: Build): string {
  return build.version === "devel" ? build.release ?? "devel" : build.version ?? "the image";
}

/** Only what the AP runs when it is back says whether the upgrade worked. */
export function settleUpgrade(
  upgrade: Upgrade | null,
  { firmware, cause }: { firmware: string | null; cause: string | null },
): UpgradeEvent[] {
  if (!isOpen(upgrade) || upgrade.status === "ordered") return [];
  const changed = firmware !== upgrade.from;
  // Any other cause proves nothing before the AP has accepted: a client repeats it when it restarts.
  const restarted = cause === "upgradefailed" ||
    (upgrade.status === "flashing" && !NO_REBOOT.includes(cause ?? "socket"));
  if (!changed && !restarted) return [];
  const unknowable = upgrade.release === null && ["devel", null].includes(upgrade.version);
  const worked = unknowable
    ? changed
    : compareToBuild(upgrade, firmware) === "current" && (changed || cause !== "upgradefailed");
  const runs = quoted(firmware ?? "");
  if (worked) return ended(upgrade, "succeeded", `The AP is back, and runs ${runs}`);
  const failed = cause === "upgradefailed" ? "says that it did not flash; it" : "is back, but";
  return ended(upgrade, "failed", `The AP ${failed} runs ${runs} and not ${nameOf(upgrade)}`);
}

export function evolveUpgrade(
  upgrade: Upgrade | null,
  { type, data }: UpgradeEvent,
  since: string,
): Upgrade | null {
  if (type === "UpgradeOrdered") {
    return { ...data, status: "ordered", reason: null, since, sentOn: [] };
  }
  if (!upgrade) return null;
  switch (type) {
    case "UpgradeSent":
      return {
        ...upgrade,
        status: "downloading",
        since,
        sentOn: [...upgrade.sentOn, data.sessionId],
      };
    case "UpgradeAccepted":
      return { ...upgrade, status: "flashing", since };
    case "UpgradeEnded":
      return { ...upgrade, status: data.outcome, reason: data.reason, since };
  }
}
