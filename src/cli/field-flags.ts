// The flags that a kind's field table declares, and the request body that they give.
import { Option } from "commander";
import {
  type EditedValue,
  editedValues,
  type FieldTable,
} from "../domain/network/kinds/field-table.ts";
import { commaListOrNone, onOff, orNull, wholeNumber, wholeNumberOr } from "./flags.ts";

function helpOf({ kind, label, help, none, default: value }: EditedValue): string {
  const first = typeof value === "boolean" ? (value ? "on" : "off") : value;
  const remarks = [
    kind === "list" && "with commas, or none",
    none && `or ${none}`,
    first && typeof first !== "object" && `at first: ${first}`,
  ].filter(Boolean).join("; ");
  return [[label, help].filter(Boolean).join(". "), remarks && `(${remarks})`].join(" ").trim();
}

function optionOf(value: EditedValue): Option {
  const { kind, flag, none, options = {} } = value;
  if (kind === "toggle") return onOff(flag, helpOf(value));
  const option = new Option(flag, helpOf(value));
  if (kind === "select") return option.choices(Object.keys(options));
  if (kind === "number") return option.argParser(none ? wholeNumberOr(none) : wholeNumber);
  return kind === "list" ? option.argParser(commaListOrNone) : option;
}

export function fieldFlags(table: FieldTable): Option[] {
  return editedValues(table).map(optionOf);
}

export function fieldBody(table: FieldTable, options: object): object {
  const body: Record<string, unknown> = {};
  for (const value of editedValues(table)) {
    const typed = (options as Record<string, unknown>)[optionOf(value).attributeName()];
    if (typed === undefined) continue;
    const given = value.none ? orNull(typed, value.none) : typed;
    const [name = "", part] = value.path;
    body[name] = part ? { ...body[name] as object, [part]: given } : given;
  }
  return body;
}
