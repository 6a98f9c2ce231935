import Table from "cli-table3";
import { isRecord } from "../domain/shared/json.ts";

export type Columns<Item> = Record<string, (item: Item) => unknown>;

/** An AP's text could otherwise move the cursor, retitle the terminal or reverse a line. */
export function printable(text: string): string {
  const escape = (odd: string) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escape);
}

/** JSON.stringify leaves some control characters as they are. */
export function prettyJson(value: unknown): string {
  return JSON.stringify(value, null, 2).split("\n").map(printable).join("\n");
}

function cell(value: unknown): string {
  if (value === null || value === undefined) return "-";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(cell).join(", ") || "-";
  return printable(typeof value === "object" ? JSON.stringify(value) : String(value));
}

const RULES = ["top", "bottom", "left", "right", "mid", "left-mid", "right-mid", "mid-mid"]
  .concat(["top", "bottom"].flatMap((edge) => [`${edge}-left`, `${edge}-mid`, `${edge}-right`]));

function layOut(rows: string[][]): string {
  const table = new Table({
    chars: { ...Object.fromEntries(RULES.map((rule) => [rule, ""])), middle: "  " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
  });
  for (const row of rows) table.push(row);
  return table.toString().split("\n").map((line) => line.trimEnd()).join("\n");
}

export function table<Item>(items: Item[], columns: Columns<Item>): string {
  if (items.length === 0) return "None.";
  const readers = Object.values(columns);
  return layOut([
    Object.keys(columns),
    ...items.map((item) => readers.map((read) => cell(read(item)))),
  ]);
}

function flatten(value: unknown, name: string): string[][] {
  if (!isRecord(value)) return [[name, cell(value)]];
  return Object.entries(value).flatMap(([key, part]) =>
    flatten(part, name ? `${name}.${key}` : key)
  );
}

/** One object, a field to a line. */
export function fields(value: unknown): string {
  return layOut(flatten(value, ""));
}
