import { type FieldFault, InvalidInput, Refusal } from "../../domain/shared/errors.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { InventoryItem, type InventoryRow } from "../../domain/site/inventory.ts";
import { quoted } from "../../domain/shared/text.ts";
import { check, faultsOf } from "../../domain/shared/validation.ts";
import { readTable } from "./inventory-table.ts";
import { spreadsheetText } from "./spreadsheet-text.ts";

/** What a spreadsheet makes of a MAC that has only digits, or digits around one E. */
const NUMBERS = [
  /^\d+([.,]\d+)?e[+-]\d+$/i,
  /^\d[.,]\d+e\d+$/i,
  /^\d{7,11}$/,
  /^\d{13,}$/,
  /^\d{7,}[.,]0+$/,
  /^\d{1,3}([,.'\s]\d{3}){2,}([.,]0+)?$/,
  // Saved as 9.03457E+11, opened again and shown in full.
  /^[1-9]\d{5}0{6}$/,
];

const FORMULA_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/;

function whyNotMac(cell: string): string | null {
  if (!cell) return "is empty";
  if (NUMBERS.some((pattern) => pattern.test(cell))) {
    return `${quoted(cell)} is a number that a spreadsheet made of a MAC, and digits may be ` +
      "lost. Format the column as text, and enter the MAC again with colons";
  }
  if (/^(0+|f+)$/.test(toSerial(cell) ?? "")) {
    return `${quoted(cell)} is a placeholder, not an AP's MAC`;
  }
  return toSerial(cell) ? null : `${quoted(cell)} is not a MAC address like 90:3c:b3:bb:00:01`;
}

/** Reads an AP inventory. It refuses the whole file if any row is at fault. */
export function readInventory(
  bytes: Uint8Array,
  encoding?: string,
): { rows: InventoryRow[]; warnings: string[] } {
  const warnings: string[] = [];
  const text = spreadsheetText(bytes, encoding, warnings);
  if (!text.trim()) throw new Refusal("invalid", "The file is empty");
  const table = readTable(text, warnings);
  if (table.rows.length === 0) {
    throw new Refusal("invalid", "The file has no rows below its header");
  }

  const faults: FieldFault[] = [];
  const rows = new Map<string, InventoryRow>();
  for (const { row, cells } of table.rows) {
    const given = [...table.columns].map(([column, at]) => [column, cells[at] || undefined]);
    const item: Record<string, string | undefined> = Object.fromEntries(given);
    // An apostrophe is the other way to keep a cell as text.
    const mac = item.mac?.replace(/^'/, "") ?? "";
    const { data, error } = check(InventoryItem, { ...item, mac });
    const macFault = whyNotMac(mac);
    const twin = data && rows.get(data.mac);
    const broken = Object.entries(item).find(([, cell]) => FORMULA_ERROR.test(cell ?? ""));
    if (macFault) faults.push({ field: `row ${row}, mac`, message: macFault });
    else if (broken) {
      faults.push({
        field: `row ${row}, ${broken[0]}`,
        message: `is a spreadsheet's error, ${broken[1]}`,
      });
    } else if (cells.slice(table.width).some(Boolean)) {
      const message =
        "has more cells than there are columns; put a cell with a separator in quotes";
      faults.push({ field: `row ${row}`, message });
    } else if (error) faults.push(...faultsOf(error, (path) => `row ${row}, ${path.join(".")}`));
    else if (twin) faults.push({ field: `row ${row}, mac`, message: `is in row ${twin.row} too` });
    else rows.set(data.mac, { row, ...data });
  }
  if (faults.length > 0) throw new InvalidInput(faults);
  return { rows: [...rows.values()], warnings };
}
