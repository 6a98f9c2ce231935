import { stringify } from "csv-stringify/sync";
import type { Report } from "../../app/kpis/reports.ts";
import { macOf } from "../../domain/shared/serial.ts";

/** A spreadsheet would run this as a formula, also after a space or a full-width sign. */
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]/u;

function asText(text: string): string {
  const line = text.replace(/\p{Cc}/gu, " ");
  return FORMULA.test(line) ? `'${line}` : line;
}

/** Quoted throughout, so that a spreadsheet which splits at semicolons finds no cell in a cell. */
const CSV = { record_delimiter: "windows", quoted_string: true, cast: { string: asText } } as const;

async function* csv({ header, lines }: Report): AsyncIterable<string> {
  // Without the mark, Excel reads UTF-8 as the local code page.
  yield `\ufeff${stringify([header], CSV)}`;
  // A serial with no colons could be taken for a number, and lose digits.
  const at = header.indexOf("serial");
  for await (const batch of lines) {
    yield stringify(
      at < 0 ? batch : batch.map((line) => line.with(at, macOf(String(line[at])))),
      CSV,
    );
  }
}

async function* json({ header, lines }: Report): AsyncIterable<string> {
  let separator = "";
  yield '{"items":[';
  for await (const batch of lines) {
    for (const line of batch) {
      yield `${separator}\n${
        JSON.stringify(Object.fromEntries(header.map((name, at) => [name, line[at]])))
      }`;
      separator = ",";
    }
  }
  yield '\n],"next":null}\n';
}

export const REPORT_FORMATS = {
  csv: { mediaType: "text/csv; charset=utf-8", write: csv },
  json: { mediaType: "application/json", write: json },
};
