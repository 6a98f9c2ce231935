import { z } from "zod";
import { Band } from "../band.ts";
import { changesBetween } from "../fingerprint.ts";
import type { NetworkEvent } from "./events.ts";
import { RadioStatus } from "./model.ts";
import { type NetworkState, settingsOf, syncPausedSince } from "./state.ts";

export const SettingsChanges = z.strictObject({
  autoApprove: z.boolean().describe("Approve pending APs when they are connected"),
  defaultRadioStatus: z.partialRecord(Band, RadioStatus)
    .describe("Given to an AP when it is approved; later changes do not reach it"),
  messageRetentionDays: z.int().min(1).max(36_500).nullable()
    .describe("How long AP frames are kept; null is for ever"),
  scanRetentionDays: z.int().min(1).max(36_500).nullable()
    .describe("How long Wi-Fi scans are kept; null is for ever"),
}).partial();
export type SettingsChanges = z.infer<typeof SettingsChanges>;

export function changeSettings(state: NetworkState, wanted: SettingsChanges): NetworkEvent[] {
  const current = settingsOf(state);
  const changes = changesBetween(current, {
    ...wanted,
    defaultRadioStatus: { ...current.defaultRadioStatus, ...wanted.defaultRadioStatus },
  });
  return changes ? [{ type: "SettingsChanged", data: { changes } }] : [];
}

export function setSync(state: NetworkState, enabled: boolean): NetworkEvent[] {
  if (enabled === (syncPausedSince(state) === null)) return [];
  return [{ type: enabled ? "SyncEnabled" : "SyncPaused", data: {} }];
}
