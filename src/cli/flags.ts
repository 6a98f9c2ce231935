// Readers of the values of command-line flags.
import { InvalidArgumentError, Option } from "commander";
import { type Band, BANDS } from "../domain/shared/band.ts";

export function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number above 0.");
}

export function wholeNumberOr(word: string): (text: string) => number | string {
  return (text) => text === word ? word : wholeNumber(text);
}

/** Commander turns a parser's null into "", so a word that stands for null is swapped later. */
export function orNull<Value>(value: Value, word: string): Value | null {
  return value === word ? null : value;
}

export function commaList(text: string): string[] {
  return text.split(",").map((item) => item.trim()).filter(Boolean);
}

export function commaListOrNone(text: string): string[] {
  return text === "none" ? [] : commaList(text);
}

export function bandList(text: string): string[] {
  return commaList(text.toUpperCase())
    .map((band) => band.replace(/^(2|5|6)(\.4)? ?(G|GHZ)?$/, "$1G"));
}

/** A flag that takes on or off, and gives a boolean. */
export function onOff(flag: string, help: string): Option {
  return new Option(`${flag} <on|off>`, help).argParser((text) => {
    if (text === "on" || text === "off") return text === "on";
    throw new InvalidArgumentError("It must be on or off.");
  });
}

export type PerBand<Value> = Partial<Record<Band, Value>>;

/** Reads `2G=a,5G=b`, or one value for every band. The flag may be repeated. */
export function perBandValues<Value>(
  read: (text: string) => Value,
): (text: string, earlier?: PerBand<Value>) => PerBand<Value> {
  return (text, earlier) => {
    const pairs = commaList(text).flatMap((item) => {
      if (!item.includes("=")) return BANDS.map((band) => [band, read(item)]);
      const [name = "", value = ""] = item.split("=");
      const band = BANDS.find((band) => band === bandList(name)[0]);
      if (!band) throw new InvalidArgumentError(`The bands are ${BANDS.join(", ")}.`);
      return [[band, read(value.trim())]];
    });
    return { ...earlier, ...Object.fromEntries(pairs) };
  };
}

/** A number from 0 up, or a word that stands for null. */
export function numberOr(word?: string): (text: string) => number | null {
  return (text) => {
    if (text === word) return null;
    if (/^\d{1,4}$/.test(text)) return Number(text);
    throw new InvalidArgumentError(
      `Each value must be a whole number${word ? ` or ${word}` : ""}.`,
    );
  };
}

export function decimal(text: string): number {
  if (/^-?\d{1,9}(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number, such as 4.5.");
}
