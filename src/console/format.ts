import type { Band } from "./types.ts";

export const UNKNOWN = "–";
export const BANDS: [Band, string][] = [["2G", "2.4 GHz"], ["5G", "5 GHz"], ["6G", "6 GHz"]];

const SPELLINGS: Record<string, string> = Object.fromEntries(
  [
    "AP",
    "MTU",
    "NTP",
    "SNR",
    "MCS",
    "RADIUS",
    "LEDs",
    "WLAN",
    "SSH",
    "EST",
    "DNS",
    "CA",
    "mTLS",
    "API",
    "KPI",
    "OK",
    "GRE",
    "DHCP",
    "VLAN",
    "DFS",
    "RRM",
  ]
    .map((word) => [word.toLowerCase(), word]),
);

/** `ap-offline` and `ConfigurationApplied` as a reader would write them. */
export function words(name: string): string {
  const text = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().split(/[ _-]/)
    .map((word) => Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word).join(" ");
  return text.replace(/^[a-z](?![A-Z])/, (first) => first.toUpperCase());
}

/** A band, or a radio such as `5G-lower`. */
export function bandName(name: string | null): string {
  const [band, half = ""] = name?.split("-") ?? [];
  return `${BANDS.find(([one]) => one === band)?.[1] ?? band ?? UNKNOWN} ${half}`.trim();
}

export function figure(value: number | null | undefined, unit = ""): string {
  if (value === null || value === undefined) return UNKNOWN;
  const size = Math.abs(value);
  const text = value.toLocaleString(undefined, {
    maximumFractionDigits: size < 1 ? 2 : size < 20 ? 1 : 0,
  });
  return unit === "%" || !unit ? text + unit : `${text} ${unit}`;
}

export function megabits(bitsPerSecond: number | null): string {
  return figure(bitsPerSecond === null ? null : bitsPerSecond / 1e6, "Mb/s");
}

export function bytes(count: number | null): string {
  if (count === null) return UNKNOWN;
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, count)) / 3));
  return figure(count / 1_000 ** power, ["B", "kB", "MB", "GB", "TB"][power]);
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString()} ${number === 1 ? one : many}`;
}

export function localTime(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}

export function localDate(time: string): string {
  return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });
}

/** The controller's own sentences give times in UTC. */
export function withLocalTimes<Text>(text: Text): Text | string {
  if (typeof text !== "string") return text;
  return text.replace(
    /\d{4}-\d\d-\d\dT[\d:.]+Z/g,
    (time) => Number.isNaN(Date.parse(time)) ? time : localTime(time),
  );
}

export function ago(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 2_880 ? `${Math.floor(minutes / 60)} h ago` : localDate(time);
}

export function macOf(serial: string): string {
  return serial.replace(/(..)(?=.)/g, "$1:");
}

export function nameOf({ name, serial }: { name?: string | null; serial: string }): string {
  return name ?? macOf(serial);
}

export function valueText(value: unknown): string {
  if (value === null || value === undefined) return "none";
  return typeof value === "string" ? value : JSON.stringify(value);
}
