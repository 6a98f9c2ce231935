// Words for what an AP's own health check found wrong.
import { isRecord } from "../../domain/shared/json.ts";
import { record } from "../../domain/shared/reported.ts";
import { clipped, quoted } from "../../domain/shared/text.ts";

const MAX_ENTRIES = 50;

function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(record(value)).slice(0, MAX_ENTRIES);
}

/** The paths of the checks that are false, such as interfaces.up0v0.dns. */
function falsePaths(data: unknown, path: string[] = []): string[] {
  if (data === false) return [path.join(".")];
  if (!isRecord(data) || path.length > 4) return [];
  return entriesOf(data).flatMap(([name, part]) => falsePaths(part, [...path, name]));
}

/** Firmware says of each SSID that it is `missing` or has `no_channel`. */
function failedRadios(radios: unknown): string[] {
  return entriesOf(radios).flatMap(([name, radio]) => {
    const ssids = entriesOf(record(radio).failed_ssids).map(([ssid, fault]) =>
      `${quoted(ssid)} ${fault === "no_channel" ? "has no channel" : "is missing"}`
    );
    return ssids.length > 0 ? `${clipped(name, 40)} (${ssids.join(", ")})` : [];
  });
}

/** Radios come first, since a long reason is cut at its end. */
export function failedChecks(data: unknown): string[] {
  return [...failedRadios(record(data).radios), ...falsePaths(data)];
}
