import { invalid, Refusal } from "../../domain/shared/errors.ts";
import { quoted } from "../../domain/shared/text.ts";

const USUAL_CODE_PAGE = "windows-1252";

const ASK = "name its code page with encoding (--encoding), such as windows-1250 or windows-1251";

function decoded(bytes: Uint8Array, encoding: string): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) throw invalid("encoding", `${quoted(encoding)} is not known`);
    return null;
  }
}

/** With no mark, UTF-16 still shows: digits and commas have a zero byte, all on one side. */
function unicodeEncoding(bytes: Uint8Array): string | null {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  if (mark === 0xefbb) return "utf-8";
  if (mark === 0xfffe || mark === 0xfeff) return mark === 0xfffe ? "utf-16le" : "utf-16be";
  const start = bytes.subarray(0, 4_096);
  const [even, odd] = [0, 1]
    .map((side) => start.filter((byte, index) => byte === 0 && index % 2 === side).length);
  if (Math.max(even!, odd!) * 8 < start.length || start.length === 0) return null;
  return odd! > even! ? "utf-16le" : "utf-16be";
}

function lineOf(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}

/** Nothing in a file says which code page it is in, so the guess is either shown or refused. */
function inUsualCodePage(bytes: Uint8Array, warnings: string[]): string {
  const text = new TextDecoder(USUAL_CODE_PAGE).decode(bytes);
  const lenient = new TextDecoder().decode(bytes);
  const [sound, broken] = [/[^\0-\x7f\ufffd]/g, /\ufffd/g].map((kind) =>
    lenient.match(kind)?.length ?? 0
  );
  if (sound! >= broken!) {
    const line = lineOf(lenient, lenient.indexOf("\ufffd"));
    throw new Refusal("invalid", `The file is UTF-8, but line ${line} is not; retype that line`);
  }
  // Western words have an accent here and there. Other scripts come out as runs of them.
  const alien = /[\u0080-\u009f]|[^\0-\x7f\u00a0]{4}/.exec(text);
  if (alien) {
    const place = `Line ${lineOf(text, alien.index)} is neither UTF-8 nor ${USUAL_CODE_PAGE}`;
    throw invalid("encoding", `${place}: save the file as CSV UTF-8, or ${ASK}`);
  }
  const word = /[^\s,;"]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(text)!;
  warnings.push(
    `The file is not UTF-8, and was read as ${USUAL_CODE_PAGE}: line ${
      lineOf(text, word.index)
    } has ` +
      `${quoted(word[0])}. If that is wrong, ${ASK}`,
  );
  return text;
}

/** Decodes a CSV file as spreadsheets save it. A byte-order mark outranks `encoding`. */
export function spreadsheetText(
  bytes: Uint8Array,
  encoding: string | undefined,
  warnings: string[],
): string {
  const magic = bytes.subarray(0, 4).join();
  if (magic === "80,75,3,4" || magic === "208,207,17,224") {
    throw new Refusal("invalid", "This is a workbook, not CSV: save its sheet as CSV UTF-8");
  }
  const known = unicodeEncoding(bytes) ?? encoding;
  const text = decoded(bytes, known ?? "utf-8") ??
    (known ? null : inUsualCodePage(bytes, warnings));
  if (text === null || text.includes("\0")) {
    throw new Refusal("invalid", `The file is not ${known ?? "UTF-8"} text: save it as CSV UTF-8`);
  }
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
