import { Refusal } from "../../domain/shared/errors.ts";

export function encodingOf(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  return mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
}

/**
 * Decodes text as editors and shells save it: UTF-8, or UTF-16 with a byte-order mark. A legacy
 * code page cannot be told from another, so it is refused rather than guessed.
 */
export function decodeText(bytes: Uint8Array, source: string): string {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Refused below.
  }
  throw new Refusal("invalid", `${source} is not UTF-8 text; save it as UTF-8`);
}
