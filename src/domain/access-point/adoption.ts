// An AP's way in over SSH: where it was seen, its host key, and the steps of its adoption.
import { z } from "zod";
import { Refusal } from "../shared/errors.ts";
import type { EventOf } from "../shared/event.ts";

export const ADOPTION_STEPS = [
  "identify",
  "ntp",
  "firmware",
  "hosts",
  "trust",
  "enrol",
  "gateway",
  "agent",
  "online",
] as const;
export const AdoptionStep = z.enum(ADOPTION_STEPS);
export type AdoptionStep = z.infer<typeof AdoptionStep>;

export const AdoptionOutcome = z.enum([
  "adopted",
  "cancelled",
  "unreachable",
  "login_failed",
  "host_key_changed",
  "wrong_device",
  "ntp_fix_failed",
  "firmware_failed",
  "controller_unreachable",
  "enrolment_failed",
  "not_online",
  "failed",
]);
export type AdoptionOutcome = z.infer<typeof AdoptionOutcome>;

export const Sighting = z.object({
  address: z.string(),
  port: z.int(),
  /** Such as `ssh-ed25519 SHA256:…`. */
  hostKey: z.string(),
  compatible: z.string().nullable(),
  firmware: z.string().nullable(),
});
export type Sighting = z.infer<typeof Sighting>;

const id = z.string();
const StepOutcome = z.enum(["done", "skipped"]);

const Start = z.object({
  id,
  registrationId: z.string(),
  address: z.string(),
  port: z.int(),
  /** The pinned host key is dropped, and the next one seen is pinned. */
  acceptHostKey: z.boolean(),
});

export const adoptionEvents = {
  AccessPointSighted: Sighting,
  HostKeyPinned: z.object({ hostKey: z.string(), registrationId: z.string() }),
  AdoptionStarted: Start,
  AdoptionStepStarted: z.object({ id, step: AdoptionStep }),
  AdoptionStepEnded: z.object({ id, step: AdoptionStep, outcome: StepOutcome, detail: z.string() }),
  AdoptionFlashStarted: z.object({ id, firmwareId: z.string() }),
  AdoptionEnded: z.object({ id, outcome: AdoptionOutcome, reason: z.string() }),
};
export type AdoptionEvent = EventOf<typeof adoptionEvents>;
export type AdoptionStart = z.infer<typeof Start>;
/** What a running adoption reports. */
export type AdoptionProgress = Exclude<
  AdoptionEvent,
  { type: "AccessPointSighted" | "HostKeyPinned" | "AdoptionStarted" }
>;

export const StepRecord = z.object({
  step: AdoptionStep,
  status: z.enum(["waiting", "running", ...StepOutcome.options, "failed", "cancelled"]),
  detail: z.string().nullable(),
  time: z.iso.datetime().nullable().describe("When it got this status"),
});
export type StepRecord = z.infer<typeof StepRecord>;

export interface Adoption extends AdoptionStart {
  status: "running" | AdoptionOutcome;
  reason: string | null;
  startedAt: string;
  endedAt: string | null;
  steps: StepRecord[];
  flashes: number;
}

export interface SshAccess {
  sighting: Sighting & { time: string } | null;
  pin: { hostKey: string; registrationId: string } | null;
  /** The last one. */
  adoption: Adoption | null;
  /** It was seen, or lost its certificate, since the last adoption began. */
  news: boolean;
}

export const NO_ACCESS: SshAccess = { sighting: null, pin: null, adoption: null, news: false };

/** A pin ends with the listing that it was made under. */
export function pinnedKey({ pin }: SshAccess, registrationId: string): string | null {
  return pin?.registrationId === registrationId ? pin.hostKey : null;
}

export function runningAdoption({ adoption }: SshAccess): Adoption | null {
  return adoption?.status === "running" ? adoption : null;
}

export function startAdoption(access: SshAccess, start: AdoptionStart): AdoptionEvent[] {
  const running = runningAdoption(access);
  if (!running) return [{ type: "AdoptionStarted", data: start }];
  throw new Refusal("conflict", `An adoption has been running since ${running.startedAt}`);
}

export function cancelAdoption(access: SshAccess, reason: string): AdoptionEvent[] {
  const { id } = runningAdoption(access) ?? {};
  return id ? [{ type: "AdoptionEnded", data: { id, outcome: "cancelled", reason } }] : [];
}

function afterProgress(
  adoption: Adoption,
  { type, data }: AdoptionProgress,
  time: string,
): Adoption {
  const withStep = (
    matches: (record: StepRecord) => boolean,
    status: StepRecord["status"],
    detail: string | null,
  ): Adoption => ({
    ...adoption,
    steps: adoption.steps.map((record) =>
      matches(record) ? { step: record.step, status, detail, time } : record
    ),
  });
  switch (type) {
    case "AdoptionStepStarted":
      return withStep(({ step }) => step === data.step, "running", null);
    case "AdoptionStepEnded":
      return withStep(({ step }) => step === data.step, data.outcome, data.detail);
    case "AdoptionFlashStarted":
      return {
        ...withStep(({ step }) => step === "firmware", "running", "The AP is flashing"),
        flashes: adoption.flashes + 1,
      };
    case "AdoptionEnded": {
      const { outcome, reason } = data;
      const stepStatus = outcome === "cancelled" ? outcome : "failed";
      const stopped = withStep(({ status }) => status === "running", stepStatus, reason);
      return { ...stopped, status: outcome, reason, endedAt: time };
    }
  }
}

export function evolveAccess(access: SshAccess, event: AdoptionEvent, time: string): SshAccess {
  switch (event.type) {
    case "AccessPointSighted":
      return { ...access, sighting: { ...event.data, time }, news: !runningAdoption(access) };
    case "HostKeyPinned":
      return { ...access, pin: event.data };
    case "AdoptionStarted": {
      const steps = ADOPTION_STEPS
        .map((step) => ({ step, status: "waiting" as const, detail: null, time: null }));
      const fresh = { reason: null, startedAt: time, endedAt: null, steps, flashes: 0 };
      return {
        ...access,
        pin: event.data.acceptHostKey ? null : access.pin,
        adoption: { ...event.data, status: "running", ...fresh },
        news: false,
      };
    }
    default:
      return {
        ...access,
        adoption: access.adoption && afterProgress(access.adoption, event, time),
      };
  }
}
