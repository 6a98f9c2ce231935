import { z } from "zod";
import { Sealed } from "../shared/secret.ts";

export const FirmwareImage = z.object({
  id: z.string(),
  fileName: z.string(),
  bytes: z.int(),
  sha256: z.string(),
  /** The boards that it fits, as APs spell them. Never empty. */
  compatibilities: z.array(z.string()),
  compatibilitySource: z.enum(["trailer", "operator", "catalogue"]),
  version: z.string().nullable(),
  versionSource: z.enum(["root-filesystem", "catalogue", "file-name", "operator"]).nullable(),
  release: z.string().nullable().describe("The whole string that an AP running it reports"),
  estSupported: z.boolean().nullable()
    .describe("APs with an OpenLAN birth certificate refuse an image without it"),
});
export type FirmwareImage = z.infer<typeof FirmwareImage>;

/** What is said about an image, as opposed to what is read from it. */
export const Claims = z.object({
  by: z.enum(["operator", "catalogue"]),
  compatibility: z.string().optional(),
  version: z.string().optional(),
  sha256: z.string().optional(),
});
export type Claims = z.infer<typeof Claims>;

export const FetchRequest = z.object({
  id: z.string(),
  /** Sealed, since it may hold a credential. */
  url: Sealed,
  origin: z.string(),
  fileName: z.string(),
  claims: Claims,
});
export type FetchRequest = z.infer<typeof FetchRequest>;

export const FetchOutcome = z.enum(["done", "failed", "cancelled"]);

export interface Fetch extends FetchRequest {
  status: "running" | z.infer<typeof FetchOutcome>;
  reason: string | null;
  bytes: number;
  totalBytes: number | null;
  firmwareId: string | null;
  startedAt: string;
}

/** Whom an image is assigned to. An AP's assignment ends when the AP is deleted. */
export const Scope = z.union([
  z.object({ serial: z.string(), registrationId: z.string() }),
  z.object({ profileId: z.string(), compatibility: z.string() }),
]);
export type Scope = z.infer<typeof Scope>;

/** Its rollout is what enforces it, and takes up APs that fall behind later. */
export const Assignment = z.object({ scope: Scope, firmwareId: z.string(), rolloutId: z.string() });
export type Assignment = z.infer<typeof Assignment>;

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

export const MaintenanceWindow = z.object({
  start: z.string(),
  end: z.string(),
  timeZone: z.string(),
  days: z.array(z.enum(WEEKDAYS)),
});
export type MaintenanceWindow = z.infer<typeof MaintenanceWindow>;

export const Pace = z.object({
  canary: z.int(),
  soakMinutes: z.int(),
  waveSize: z.int(),
  maxFailures: z.int(),
  window: MaintenanceWindow.nullable(),
});
export type Pace = z.infer<typeof Pace>;

export const NewRollout = Pace.extend({
  id: z.string(),
  firmwareId: z.string(),
  force: z.boolean(),
  /** Null unless it enforces an assignment. */
  scope: Scope.nullable(),
});
export type NewRollout = z.infer<typeof NewRollout>;

export const RolloutStatus = z.enum(["running", "halted", "completed", "cancelled"]);

export interface Rollout extends NewRollout {
  status: z.infer<typeof RolloutStatus>;
  reason: string | null;
  createdAt: string;
  serials: string[];
  waves: number;
  /** The canaries have stayed up, or an operator has said to go on. */
  proven: boolean;
}

export const TargetStatus = z.enum([
  "waiting",
  "upgrading",
  "succeeded",
  "failed",
  "skipped",
  "cancelled",
]);

export const TargetResult = z.object({
  serial: z.string(),
  status: TargetStatus,
  reason: z.string().nullable(),
});
export type TargetResult = z.infer<typeof TargetResult>;

export interface Target extends TargetResult {
  /** The last one that it was in. */
  wave: number | null;
  successes: number;
  /** It failed, and an operator let the rollout go on all the same. */
  excused: boolean;
  since: string;
}
