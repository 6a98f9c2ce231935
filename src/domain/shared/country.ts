import { z } from "zod";

const regionNames = new Intl.DisplayNames("en", { type: "region", fallback: "none" });

/** Codes that Unicode knows as regions but that name no country. */
const GROUPINGS = ["EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"];

/** An AP accepts any two characters and then transmits under no country's rules. */
function isCountry(code: string): boolean {
  return /^[A-Z]{2}$/.test(code) && !GROUPINGS.includes(code) &&
    regionNames.of(code) !== undefined && new Intl.Locale(`und-${code}`).region === code;
}

export const Country = z.string().trim().toUpperCase()
  .refine(isCountry, "must be an ISO 3166 two-letter country code, such as US, GB or DE");
