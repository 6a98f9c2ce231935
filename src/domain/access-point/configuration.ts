import type { AccessPointEvent } from "./events.ts";
import { type AccessPointState, isOpenPush } from "./state.ts";

/** The parts of a JSON-RPC result that say what became of a request. */
export interface Reply {
  /** The request's id. A push uses its uuid; 0 is the AP's own reapplying at start. */
  id: number;
  uuid: number | null;
  error: number;
  text: string;
  details: string[];
  /** What a Wi-Fi scan found, unchecked. */
  scan?: unknown;
}

export const ALREADY_APPLIED = "Already applied.";

/** Error 1 with this text means applied with warnings; with any other it means not applied. */
export const APPLIED_WITH_WARNINGS = "Rejects";

export function settleByReply(state: AccessPointState, reply: Reply): AccessPointEvent[] {
  const { uuid = null, outcome } = state.lastPush ?? {};
  if (uuid === null || !outcome) return [];
  const reapplied = reply.id === 0 && reply.uuid === uuid;
  if (reply.id !== uuid && !reapplied) return [];

  const open = isOpenPush(state.lastPush, uuid);
  const heldUuid = reply.uuid ?? uuid;
  const applied = reply.error === 0 || (reply.error === 1 && reply.text === APPLIED_WITH_WARNINGS);
  // No uuid is sent twice, so "already applied" can only be about a configuration of another's.
  if (reply.text === ALREADY_APPLIED || heldUuid > uuid || (applied && heldUuid !== uuid)) {
    return open && !reapplied ? [{ type: "ConfigurationOutranked", data: { uuid, heldUuid } }] : [];
  }
  // A report can overtake the reply, which alone has the errors and warnings.
  const correctsReport = outcome.status === "applied" && outcome.evidence === "report" &&
    !reapplied && reply.error !== 0;
  const endsOtherwise = reapplied && outcome.status !== (applied ? "applied" : "rejected");
  if (!open && !correctsReport && !endsOtherwise) return [];
  if (applied) {
    const warnings = reply.details;
    return [{ type: "ConfigurationApplied", data: { uuid, evidence: "reply", warnings } }];
  }
  const reason = `The AP answered error ${reply.error}${reply.text && `: ${reply.text}`}`;
  return [{ type: "ConfigurationRejected", data: { uuid, reason, details: reply.details } }];
}

/**
 * Where an AP has a uuid from. A state report and a client that has just started read it from the
 * active `file`. Anything else is from the client's `memory`, which takes the newest uuid that it
 * was sent whenever any apply ends.
 */
export type UuidSource = "file" | "memory";

/**
 * Settles a push whose reply was lost by the uuid that the AP says it runs. A lower uuid proves
 * nothing: a state report takes seconds to collect and may predate the push.
 */
export function settleByReport(
  state: AccessPointState,
  running: number,
  source: UuidSource,
): AccessPointEvent[] {
  const { uuid = null, overlaps } = state.lastPush ?? {};
  if (uuid === null) return [];
  if (isOpenPush(state.lastPush, running) && (source === "file" || !overlaps)) {
    return [{ type: "ConfigurationApplied", data: { uuid, evidence: "report", warnings: [] } }];
  }
  if (running > state.highestUuid) {
    return [{ type: "ConfigurationOutranked", data: { uuid, heldUuid: running } }];
  }
  return [];
}
