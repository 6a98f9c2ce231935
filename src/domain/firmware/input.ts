// What operators say about images and rollouts.
import { z } from "zod";
import { wholeNumber } from "../shared/input-fields.ts";
import { type Pace, WEEKDAYS } from "./model.ts";
import { versionIn } from "./version.ts";

/** An image spells a board with a comma, and an AP with an underscore. */
export function asCompatible(board: string): string {
  return board.replaceAll(",", "_");
}

export const Compatibility = z.string().trim()
  .regex(/^[a-z\d][\w,.+-]{0,99}$/i, "must be a model as APs report it, such as cig_wf196")
  .transform((board) => asCompatible(board).toLowerCase());

export const Version = z.string().trim().max(200).transform((text, context) => {
  const version = versionIn(text);
  const message = "must be a version such as 4.2.7, v5.1.0-rc1, 4.0.0-0.027 or devel";
  if (version === null) context.addIssue({ code: "custom", message });
  return version ?? z.NEVER;
});

export const StatedFacts = z.strictObject({
  compatibility: Compatibility.describe("Needed if the image has no fwtool trailer"),
  version: Version.describe("Used if the root filesystem cannot be read"),
  sha256: z.string().trim().toLowerCase().regex(/^[\da-f]{64}$/, "must be 64 hex digits")
    .describe("The image is refused unless it has this hash"),
}).partial();

export const WebUrl = z.string().trim().max(2_000).refine(
  (text) => /^https?:$/.test(URL.parse(text)?.protocol ?? ""),
  "must be an http:// or https:// URL",
);

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

const TimeOfDay = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, "must be a time such as 02:30");

const WindowInput = z.strictObject({
  start: TimeOfDay,
  end: TimeOfDay.describe("Before `start`, it is on the next day"),
  timeZone: z.string().max(64).refine(isTimeZone, "must be a time zone such as Europe/Berlin")
    .default("UTC"),
  days: z.array(z.enum(WEEKDAYS)).min(1, "must name a day").max(7).default([...WEEKDAYS])
    .describe("The days on which it opens"),
}).refine(({ start, end }) => start !== end, "must not end when it starts");

export const PaceInput = z.strictObject({
  canary: wholeNumber(0, 100).default(1).describe("So many APs go first. One failure halts it"),
  soakMinutes: wholeNumber(0, 10_080).default(5).describe("How long the canaries must stay up"),
  waveSize: wholeNumber(1, 1_000).default(10),
  maxFailures: wholeNumber(1, 10_000).default(2).describe("So many failures halt it"),
  window: WindowInput.nullable().default(null).describe("Waves start only inside it"),
}) satisfies z.ZodType<Pace>;
