import { z } from "zod";

export const Check = z.object({
  check: z.string(),
  status: z.enum(["ok", "warning", "failed"]),
  finding: z.string(),
  advice: z.string().nullable().describe("What to do"),
}).meta({ id: "Check" });
export type Check = z.infer<typeof Check>;

export type Result = Omit<Check, "check">;

export const ok = (finding: string): Result => ({ status: "ok", finding, advice: null });

export function warning(finding: string, advice: string): Result {
  return { status: "warning", finding, advice };
}

export function failed(finding: string, advice: string): Result {
  return { status: "failed", finding, advice };
}

export function named(results: Record<string, Result | null>): Check[] {
  return Object.entries(results).flatMap(([check, result]) => result ? { check, ...result } : []);
}
