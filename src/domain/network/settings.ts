import { z } from "zod";
import { hostList, IpAddress } from "../shared/addresses.ts";
import { Band } from "../shared/band.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { WebUrl } from "../firmware/input.ts";
import type { NetworkEvent } from "./events.ts";
import { wholeNumber } from "../shared/input-fields.ts";
import { RadioStatus } from "./model.ts";
import { type NetworkState, settingsOf, syncPausedSince } from "./state.ts";

const threshold = (most: number): z.ZodNullable<z.ZodNumber> =>
  z.number().positive("must be above 0, or null for off").max(most).nullable();

export const SettingsChanges = z.strictObject({
  autoApprove: z.boolean().describe(
    "Approve pending APs when they are connected, or found over SSH",
  ),
  defaultRadioStatus: z.partialRecord(Band, RadioStatus)
    .describe("Given to an AP when it is approved; later changes do not reach it"),
  messageRetentionDays: z.int().min(1).max(36_500).nullable()
    .describe("How long AP frames are kept; null is for ever"),
  scanRetentionDays: z.int().min(1).max(36_500).nullable()
    .describe("How long Wi-Fi scans are kept; null is for ever"),
  offlineGraceMinutes: wholeNumber(0, 1_440).describe(
    "How long an AP is away before a notice opens",
  ),
  noticeThresholds: z.strictObject({
    clientCount: threshold(10_000),
    channelUtilization: threshold(100),
    throughput: threshold(100_000),
    mcs: threshold(31),
    snr: threshold(100),
    sanity: threshold(99),
  }).partial().describe("A notice opens at these, and null turns it off. Those left out stay"),
  antennaGain: z.record(
    z.string().regex(
      /^[a-z\d][\w,.+-]{0,99}$/i,
      "must be a model as APs report it, such as cig_wf196",
    ),
    z.partialRecord(Band, z.number().min(-10).max(40)),
  ).refine((models) => Object.keys(models).length <= 200, "must name at most 200 models")
    .describe("In dB, by an AP's `compatible` and band. It replaces the whole table"),
  adoptionNtpServers: hostList(4).refine((hosts) => hosts.length > 0, "must name a server")
    .describe("Given to an AP at adoption, unless its zone names NTP servers"),
  controllerAddress: IpAddress.nullable().describe(
    "Written to an AP's /etc/hosts for the controller's name. Null is what the name resolves to",
  ),
  firmwareCatalogueUrl: WebUrl.refine((text) => {
    const { username, password, search } = URL.parse(text) ?? {};
    return !username && !password && !search;
  }, "must hold no login and no query, since settings are not secret"),
  feed: z.strictObject({
    publish: z.boolean(),
    maxAgeDays: wholeNumber(1, 36_500).nullable(),
    maxMegabytes: wholeNumber(8, 1_000_000_000).nullable(),
    replicas: wholeNumber(1, 5),
  }).partial().describe("Publishing to JetStream. A null limit is none. Those left out stay"),
}).partial();
export type SettingsChanges = z.infer<typeof SettingsChanges>;

export function changeSettings(state: NetworkState, wanted: SettingsChanges): NetworkEvent[] {
  const current = settingsOf(state);
  const changes = changesBetween(current, {
    ...wanted,
    defaultRadioStatus: { ...current.defaultRadioStatus, ...wanted.defaultRadioStatus },
    noticeThresholds: { ...current.noticeThresholds, ...wanted.noticeThresholds },
    feed: { ...current.feed, ...wanted.feed },
  });
  return changes ? [{ type: "SettingsChanged", data: { changes } }] : [];
}

export function setSync(state: NetworkState, enabled: boolean): NetworkEvent[] {
  if (enabled === (syncPausedSince(state) === null)) return [];
  return [{ type: enabled ? "SyncEnabled" : "SyncPaused", data: {} }];
}
