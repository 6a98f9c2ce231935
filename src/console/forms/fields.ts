// A form is a list of fields. Each is named by its path in the request's body.
import { BANDS } from "../format.ts";
import type { Band } from "../types.ts";

/** What the controls hold, by name: text as typed, a choice's value, a file, or rows. */
export type Entries = Record<string, unknown>;
export type Body = Record<string, unknown>;

export interface Field {
  name: string;
  label: string;
  kind?:
    | "text"
    | "password"
    | "number"
    | "time"
    | "list"
    | "area"
    | "toggle"
    | "select"
    | "choices"
    | "file"
    | "rows"
    | "heading";
  hint?: string;
  placeholder?: string;
  required?: boolean;
  /** The choices that it starts with. */
  fresh?: unknown[];
  /** Emptying it sends null. */
  nullable?: boolean;
  options?: readonly (readonly [value: unknown, label: string])[];
  /** Of one row. */
  fields?: Field[];
  /** The part of a line that it takes. */
  span?: "half" | "third";
  when?(entries: Entries): boolean;
}

export function heading(label: string, when?: Field["when"]): Field {
  return { name: `heading ${label}`, label, kind: "heading", when };
}

export function perBand(field: (band: Band, label: string) => Field): Field[] {
  return BANDS.map(([band, label]) => ({ span: "third", ...field(band, label) }));
}

export function named(things: { id: string; name: string }[] = []): [string, string][] {
  return things.map(({ id, name }): [string, string] => [id, name])
    .sort(([, a], [, b]) => a.localeCompare(b, undefined, { numeric: true }));
}

function entryFor({ kind, options, fields, fresh = [] }: Field, value: unknown): unknown {
  switch (kind) {
    case "toggle":
      return value === true;
    case "select":
      return value === undefined ? options![0]?.[0] : value;
    case "choices":
      return value ?? fresh;
    case "rows":
      return ((value ?? []) as object[]).map((row) => entriesFor(fields!, row));
    case "list":
      return ((value ?? []) as string[]).join(", ");
    default:
      return String(value ?? "");
  }
}

export function entriesFor(fields: Field[], values: object = {}): Entries {
  const at = (path: string): unknown =>
    path.split(".").reduce((value: unknown, key) => (value as Body | null)?.[key], values);
  return Object.fromEntries(fields.map((field) => [field.name, entryFor(field, at(field.name))]));
}

export function visible(fields: Field[], entries: Entries): Field[] {
  return fields.filter(({ when }) => when?.(entries) ?? true);
}

function valueOf({ kind, nullable, fields }: Field, entry: unknown, editing: boolean): unknown {
  if (kind === "rows") return (entry as Entries[]).map((row) => bodyOf(fields!, row));
  if (kind === "list") {
    return entry || editing ? (entry as string).split(/[\s,]+/).filter(Boolean) : undefined;
  }
  if (entry !== "") return kind === "number" ? Number(entry) : entry;
  if (!editing) return undefined;
  return nullable ? null : "";
}

/** With `opened`, only what has changed since, so that it cannot undo somebody else's edit. */
export function bodyOf(fields: Field[], entries: Entries, opened?: Entries): Body {
  const body: Body = {};
  for (const field of visible(fields, entries)) {
    const { name, kind } = field;
    if (
      kind === "heading" ||
      (opened && JSON.stringify(entries[name]) === JSON.stringify(opened[name]))
    ) continue;
    const value = valueOf(field, entries[name], opened !== undefined);
    if (value === undefined) continue;
    const path = name.split(".");
    path.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}) as Body, body)[path.at(-1)!] =
      value;
  }
  return body;
}
