import { z } from "zod";
import {
  AdoptionOutcome,
  pinnedKey,
  Sighting,
  StepRecord,
} from "../../domain/access-point/adoption.ts";
import { activeRevocation, RevocationReason } from "../../domain/access-point/identity.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";

const time = z.iso.datetime();

export const OnboardingView = z.object({
  sighting: Sighting.extend({ time }).nullable().describe("Where a discovery last found it"),
  hostKey: z.string().nullable().describe("Its pinned SSH host key"),
  adoption: z.object({
    status: z.enum(["running", ...AdoptionOutcome.options]),
    reason: z.string().nullable(),
    address: z.string(),
    port: z.int(),
    startedAt: time,
    endedAt: time.nullable(),
    steps: z.array(StepRecord),
  }).nullable().describe("The last one over SSH"),
  revoked: z.object({ time, reason: RevocationReason }).nullable()
    .describe("Set from a revocation until it is given a new certificate"),
  renewalFailure: z.string().nullable(),
});
export type OnboardingView = z.infer<typeof OnboardingView>;

export function onboardingView(
  { ssh, identity }: AccessPointState,
  registrationId: string,
): OnboardingView {
  return {
    sighting: ssh.sighting,
    hostKey: pinnedKey(ssh, registrationId),
    adoption: ssh.adoption,
    revoked: activeRevocation(identity),
    renewalFailure: identity.renewal?.failure ?? null,
  };
}
