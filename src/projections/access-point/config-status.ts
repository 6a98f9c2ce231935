import { z } from "zod";
import { isFinal } from "../../domain/access-point/push-plan.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";

export const ConfigStatus = z.object({
  configStatus: z.enum(["pending", "applied", "rejected"]),
  configReason: z.string(),
  configDetails: z.array(z.string()).describe("The AP's own errors or warnings"),
  configUuid: z.int().nullable().describe("The uuid of the last configuration sent"),
});
export type ConfigStatus = z.infer<typeof ConfigStatus>;

function whyPending(
  state: AccessPointState,
  fingerprint: string | undefined,
  held: string | null,
): string {
  if (fingerprint === undefined) return "Waiting for approval";
  if (held && state.lastPush?.outcome.status !== "awaited") return held;
  if (!state.session) return "Waiting for the AP to connect";
  if (!state.capabilities) return "The AP has not reported its capabilities";
  const push = state.lastPush;
  if (push?.fingerprint !== fingerprint) return "A change is about to be sent";
  const tries = push.attempt > 1 ? ` (sent ${push.attempt} times)` : "";
  return push.outcome.status === "awaited"
    ? `Waiting for the AP's answer${tries}`
    : `The AP does not run it; it will be sent again${tries}`;
}

/** Whether an AP runs the configuration with this fingerprint. Being online proves nothing. */
export function configStatus(
  state: AccessPointState,
  fingerprint: string | undefined,
  held: string | null = null,
): ConfigStatus {
  const push = state.lastPush;
  const status = (
    configStatus: ConfigStatus["configStatus"],
    configReason: string,
    configDetails: string[] = [],
  ): ConfigStatus => ({
    configStatus,
    configReason,
    configDetails,
    configUuid: push?.uuid ?? null,
  });

  const outcome = push && fingerprint && isFinal(state, push, fingerprint) ? push.outcome : null;
  switch (outcome?.status) {
    case "applied": {
      const { warnings } = outcome;
      return status("applied", warnings.length ? "Applied with warnings" : "Applied", warnings);
    }
    case "rejected":
      return status("rejected", outcome.reason, outcome.details);
    case "withheld":
      return status("rejected", outcome.reason);
    default:
      return status("pending", whyPending(state, fingerprint, held));
  }
}
