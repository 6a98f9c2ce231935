// Input fields that several kinds of thing share.
import { z } from "zod";
import { Band } from "./band.ts";
import { WIDTHS } from "./channels.ts";

export function wholeNumber(least: number, most: number, unit = ""): z.ZodInt {
  const rule = `must be a whole number from ${least} to ${most}${unit}`;
  const error = ({ input }: { input?: unknown }): string =>
    typeof input === "string" && /^\d+$/.test(input) ? "must be a number, with no quotes" : rule;
  return z.int({ error }).min(least, rule).max(most, rule);
}

/** Long enough for a name, which a change set takes in place of an id. */
export const Reference = z.string().max(64);

export const MAX_VLAN = 4050;

export const Vlan = wholeNumber(1, MAX_VLAN, "; APs reserve higher ids");

export const TxPower = wholeNumber(0, 30, " (dBm)");

export const TxPowers = z.partialRecord(Band, TxPower.nullable());

export function channelWidth(band: Band): z.ZodInt {
  const rule = `must be one of ${WIDTHS[band].join(", ")} (MHz) on ${band}`;
  return z.int(rule).refine((width) => WIDTHS[band].includes(width), rule);
}

/** References are sets: reordering them is no change. */
export function asSet(ids: string[]): string[] {
  return [...new Set(ids)].sort();
}
