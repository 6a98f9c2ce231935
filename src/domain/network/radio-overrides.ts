import { z } from "zod";
import { type Band, BANDS } from "../shared/band.ts";
import {
  CHANNEL_RANGES,
  CHANNELS,
  needsDfs,
  occupiedChannels,
  WIDE_5G_CHANNELS,
} from "../shared/channels.ts";
import { invalid } from "../shared/errors.ts";
import { channelWidth, TxPower } from "../shared/input-fields.ts";
import { Radio, type RadioSettings } from "./model.ts";

function channel(band: Band): z.ZodType<number | null> {
  const rule = `must be auto, or a ${band} channel: ${CHANNEL_RANGES[band]}`;
  return z.preprocess(
    (value) => value === "auto" ? null : value,
    z.int(rule).refine((number) => CHANNELS[band].includes(number), rule).nullable(),
  );
}

function radioFields(band: Band) {
  return {
    enabled: z.boolean(),
    channel: channel(band).describe("Null is automatic"),
    width: channelWidth(band).nullable().describe("In MHz; null is the zone's"),
    txPower: TxPower.nullable().describe("In dBm; null is the profile's"),
  };
}

export const RadioChanges = z.strictObject({
  "2G": z.strictObject(radioFields("2G")).partial(),
  "5G": z.strictObject({
    ...radioFields("5G"),
    secondChannel: channel("5G").describe("For the other radio of an AP that has two on 5G"),
  }).partial(),
  "6G": z.strictObject(radioFields("6G")).partial(),
}).partial();
export type RadioChanges = z.infer<typeof RadioChanges>;

export function pinnedChannels({ channel, secondChannel }: Radio = {}): number[] {
  return [channel, secondChannel].filter((number) => number !== undefined);
}

function checkRadio(band: Band, radio: Radio): void {
  const { channel, secondChannel, width } = radio;
  if (channel && secondChannel && (channel < 100) === (secondChannel < 100)) {
    const message = "Of two 5G radios, one takes channels 36 to 64 and the other 100 to 177";
    throw invalid(`radios.${band}.secondChannel`, message);
  }
  const misfit = width && pinnedChannels(radio).find((one) => !occupiedChannels(band, one, width));
  if (!misfit) return;
  const choice = band === "5G" ? `; those are ${WIDE_5G_CHANNELS[width]!.join(", ")}` : "";
  throw invalid(
    `radios.${band}.${misfit === channel ? "channel" : "secondChannel"}`,
    `An AP cannot run ${width} MHz on channel ${misfit}, only on one that starts a block${choice}`,
  );
}

/** Null removes an override. */
export function editedRadios(current: RadioSettings, wanted: RadioChanges = {}): RadioSettings {
  const radios: RadioSettings = {};
  for (const band of BANDS) {
    const given: Partial<Record<keyof Radio, unknown>> = wanted[band] ?? {};
    const entries = Radio.keyof().options
      .map((field) => [field, given[field] === undefined ? current[band]?.[field] : given[field]])
      .filter(([, value]) => value !== null && value !== undefined);
    if (entries.length === 0) continue;
    checkRadio(band, radios[band] = Object.fromEntries(entries));
  }
  return radios;
}

/** The override that would put the radio on a DFS channel, if one would. */
export function dfsOverride(radios: RadioSettings): { field: string; what: string } | null {
  const radio = radios["5G"];
  if (radio?.width === 160) return { field: "radios.5G.width", what: "160 MHz" };
  const pinned = pinnedChannels(radio).find((channel) => needsDfs("5G", channel));
  if (!pinned) return null;
  const field = pinned === radio?.channel ? "channel" : "secondChannel";
  return { field: `radios.5G.${field}`, what: `channel ${pinned}` };
}
