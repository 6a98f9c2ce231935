import { doubled } from "../shared/backoff.ts";
import type { AccessPointState, Push } from "./state.ts";

/** The AP kills an apply after 60 seconds. */
export const REPLY_TIMEOUT_MS = 90_000;

const PROMPT_ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 60_000;
const MAX_BACKOFF_MS = 3_600_000;

export type PushPlan =
  | { action: "none" }
  | { action: "push" }
  | { action: "wait"; until: number };

/** Whether this push settles the matter for this content. New firmware gets a new try. */
export function isFinal(state: AccessPointState, push: Push, fingerprint: string): boolean {
  if (push.fingerprint !== fingerprint) return false;
  const { status } = push.outcome;
  if (status === "rejected" || status === "withheld") return push.firmware === state.firmware;
  return status === "applied";
}

/** Keeps a configuration that crashes an AP, or does not last on it, from looping. */
function backoff({ attempt }: Push): number {
  if (attempt < PROMPT_ATTEMPTS) return 0;
  return doubled(FIRST_BACKOFF_MS, attempt - PROMPT_ATTEMPTS, MAX_BACKOFF_MS);
}

/** Compares what an AP should run, given as its fingerprint, with what it was last sent. */
export function planPush(state: AccessPointState, fingerprint: string, now: number): PushPlan {
  if (!state.session || !state.capabilities) return { action: "none" };
  const push = state.lastPush;
  if (!push) return { action: "push" };
  if (isFinal(state, push, fingerprint)) return { action: "none" };
  const delay = Math.max(
    push.outcome.status === "awaited" ? REPLY_TIMEOUT_MS : 0,
    push.fingerprint === fingerprint ? backoff(push) : 0,
  );
  const sentAt = Date.parse(push.time);
  // A clock that was set back must not hold pushes until it catches up.
  const waiting = now >= sentAt && now < sentAt + delay;
  return waiting ? { action: "wait", until: sentAt + delay } : { action: "push" };
}
