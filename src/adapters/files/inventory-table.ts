import { CsvError, parse } from "csv-parse/sync";
import { InvalidInput, Refusal } from "../../domain/shared/errors.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { quoted } from "../../domain/shared/text.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** How far down the header may be. */
const MAX_TITLE_ROWS = 50;

/** Matched against a heading's letters and digits, in lower case. The first has precedence. */
const HEADINGS = {
  mac: [
    /^(ap|accesspoint|device|label|base|wan|eth|ethernet)?mac(addr|address|adresse|id)?$/,
    /^serial(number|no)?$/,
  ],
  name: [/^(ap|accesspoint|device|host)?name$/],
  profile: [/^(ap|accesspoint)?profile(name)?$/],
  room: [/^(pms)?room(name|number|no|nr)?$/],
  location: [/^location$/],
};
export type Column = keyof typeof HEADINGS;

const COLUMNS = Object.keys(HEADINGS) as Column[];

export interface Table {
  /** Each column's place in a row. */
  columns: Map<Column, number>;
  width: number;
  rows: { row: number; cells: string[] }[];
}

/** Excel keeps a cell from becoming a number with ="…". Web pages leave invisible marks. */
function cleaned(cell: string): string {
  return cell.replace(/[\u200b\u200e\u200f\ufeff]/g, "").trim().replace(/^="(.*)"$/, "$1");
}

function records(text: string, delimiter: string, to?: number): string[][] {
  const rows: string[][] = parse(text, {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    // For `a, "b, c"`. It would swallow empty cells between tabs.
    ltrim: delimiter !== "\t",
    skip_records_with_error: to !== undefined,
    to,
  });
  return rows.map((cells) => cells.map(cleaned));
}

function placesOf(column: Column, cells: string[]): number[] {
  const keys = cells.map((cell) => cell.toLowerCase().replace(/[^\p{L}\d]/gu, ""));
  return HEADINGS[column].map((pattern) => keys.flatMap((key, at) => pattern.test(key) ? at : []))
    .find((places) => places.length > 0) ?? [];
}

function headerScore(cells: string[]): number {
  const known = COLUMNS.filter((column) => placesOf(column, cells).length > 0);
  return known.includes("mac") ? known.length + cells.length / 1000 : 0;
}

/** The delimiter and row that make the best header; `at` is -1 if the first row is an AP. */
function findLayout(text: string, delimiters: string[]): { delimiter: string; at: number } {
  const tries = delimiters.flatMap((delimiter) => {
    const rows = records(text, delimiter, MAX_TITLE_ROWS + 1);
    const first = rows.find((cells) => cells.some(Boolean)) ?? [];
    if (toSerial(first[0] ?? "")) return [{ delimiter, at: -1, score: 100 + first.length }];
    return rows.map((cells, at) => ({ delimiter, at, score: headerScore(cells) }));
  });
  const [best] = tries.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  if (best) return best;
  throw new Refusal(
    "invalid",
    `No header was found in the first ${MAX_TITLE_ROWS} rows. One column must be headed MAC; ` +
      "the others are name, profile, room and location. With no header, row 1 must start with a MAC",
  );
}

function allRecords(text: string, delimiter: string): string[][] {
  try {
    return records(text, delimiter);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const message = "A quote that opens here is never closed";
    throw new InvalidInput([{ field: `row ${Number(error.records) + 1}`, message }]);
  }
}

function columnsIn(header: string[], row: number, warnings: string[]): Table["columns"] {
  const columns: Table["columns"] = new Map();
  for (const column of COLUMNS) {
    const [place, twin] = placesOf(column, header);
    if (twin !== undefined) {
      const message = `Both ${quoted(header[place!]!)} and ${quoted(header[twin]!)} could be the ` +
        `${column} column; rename one`;
      throw new InvalidInput([{ field: `row ${row}`, message }]);
    }
    if (place !== undefined) columns.set(column, place);
  }
  const ignored = header.filter((cell, at) => cell && ![...columns.values()].includes(at));
  if (ignored.length > 0) {
    warnings.push(`These columns were ignored: ${ignored.slice(0, 20).map(quoted).join(", ")}`);
  }
  return columns;
}

/** Finds the table in a sheet: below any titles, without blank rows or repeats of the header. */
export function readTable(sheet: string, warnings: string[]): Table {
  // Excel obeys this line and does not show it.
  const [line = "", declared] = /^"?sep=([^"\r\n])"?(?:\r\n?|\n)/i.exec(sheet) ?? [];
  const text = sheet.slice(line.length);
  const { delimiter, at } = findLayout(text, declared ? [declared] : DELIMITERS);
  const all = allRecords(text, delimiter).map((cells, index) => ({ row: index + 1, cells }));
  const header = all[at]?.cells ?? ["mac", "name", "profile", "room"];
  if (at < 0) {
    warnings.push("There is no header, so the columns were read as MAC, name, profile, room");
  }
  const missed = all.slice(0, Math.max(at, 0)).find(({ cells }) => cells.some(isSpelledMac));
  if (missed) {
    throw new InvalidInput([{ field: `row ${missed.row}`, message: "An AP is above the header" }]);
  }
  return {
    columns: columnsIn(header, at + 1, warnings),
    width: header.length,
    rows: all.slice(at + 1)
      .filter(({ cells }) => cells.some(Boolean) && cells.join() !== header.join()),
  };
}

/** Twelve bare digits in a title are more likely an order number. */
function isSpelledMac(cell: string): boolean {
  return toSerial(cell) !== null && !/^\d+$/.test(cell);
}
