import { z } from "zod";

export const Fault = z.object({
  kind: z.enum(["altered", "removed", "reordered", "inserted", "checkpoint", "manifest", "anchor"]),
  message: z.string(),
  number: z.int().nullable().describe("The event's place in the chain, from 1"),
  stream: z.string().nullable(),
  revision: z.int().nullable(),
});
export type Fault = z.infer<typeof Fault>;

export const Verdict = z.object({
  intact: z.boolean(),
  fault: Fault.nullable().describe("The first"),
  signed: z.int().describe("The events that were found as they were signed"),
  unsigned: z.int().describe("Those after the last checkpoint, which nothing vouches for yet"),
  signedLate: z.int().describe("Those signed over an hour after their time"),
  checkpoints: z.int(),
  signedAt: z.iso.datetime().nullable().describe("When the last good checkpoint was signed"),
  anchor: z.string().nullable().describe("Keep it, and give it to a later check"),
  keyFingerprint: z.string(),
}).meta({ id: "Verdict" });
export type Verdict = z.infer<typeof Verdict>;

/** The chain's length and hash at one time. A log that has only grown since still has it. */
export const Anchor = z.string().trim()
  .regex(/^[1-9]\d{0,14}:[0-9a-f]{64}$/, "must be <number>:<64 hex digits>, as a check gave it");

export function generalFault(kind: Fault["kind"], message: string): Fault {
  return { kind, message, number: null, stream: null, revision: null };
}
