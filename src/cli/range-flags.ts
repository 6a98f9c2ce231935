import { type Command, InvalidArgumentError, Option } from "commander";
import { isoTime } from "../domain/shared/event.ts";
import { RESOLUTIONS } from "../domain/kpis/tiers.ts";
import { DAY, HOUR, MINUTE } from "../domain/shared/durations.ts";
import type { Query } from "./api-client.ts";

const UNITS: Record<string, number> = { m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY, y: 365 * DAY };

function duration(text: string): number {
  const [, count, unit = ""] = /^([1-9]\d{0,3})([mhdwy])$/.exec(text) ?? [];
  if (!count) throw new InvalidArgumentError("It must be like 90m, 12h, 7d, 2w or 1y.");
  return Number(count) * UNITS[unit]!;
}

/** A date alone is midnight UTC. */
export function instant(text: string): string {
  const [day] = /^\d{4}-\d\d-\d\d/.exec(text) ?? [];
  if (day && !new Date(day).toJSON()?.startsWith(day)) {
    throw new InvalidArgumentError("There is no such day.");
  }
  return /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text;
}

export function spanFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--last <duration>", "such as 12h or 7d").argParser(duration).conflicts([
        "from",
        "to",
      ]),
    )
    .option("--from <time>", "like 2026-01-31T09:00:00+01:00, or a date in UTC", instant).option(
      "--to <time>",
      "the same",
      instant,
    );
}

export function seriesFlags(command: Command): Command {
  return spanFlags(command)
    .addOption(
      new Option("--resolution <step>", "otherwise it follows from the range").choices(RESOLUTIONS),
    )
    .option("--metrics <names>", "with commas, such as clientCount,snr");
}

/** The flags as the API's query. */
export function withSpan({ last, ...query }: Query): Query {
  return typeof last === "number" ? { ...query, from: isoTime(Date.now() - last) } : query;
}
