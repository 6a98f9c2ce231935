// The controls that a kind's field table declares.
import type { EditedValue } from "../../domain/network/kinds/field-table.ts";
import type { FIELD_TABLES } from "../../domain/network/kinds/tables.ts";
import { type Field, heading } from "./fields.ts";

type TableKind = keyof typeof FIELD_TABLES;

/** Given by the server when it bundles the console. */
declare const FORMS: Record<TableKind, { values: EditedValue[]; defaults: object }>;

function controlOf(value: EditedValue): Field {
  const { path, kind, label, help, none, placeholder, options, span, shownWith } = value;
  return {
    name: path.join("."),
    kind,
    label,
    placeholder,
    span,
    hint: help && `${help}.`,
    required: value.required || (kind === "number" && !none),
    nullable: none !== undefined,
    options: options && Object.entries(options),
    when: shownWith ? (entries) => entries[shownWith] === true : undefined,
  };
}

/**
 * `own` has the page's own controls by section, and so orders the sections. They follow those of
 * the table. The section "" has no heading.
 */
export function tableFields(kind: TableKind, own: Record<string, Field[]>): Field[] {
  const declared = Map.groupBy(FORMS[kind].values, ({ section = "" }) => section);
  return [...new Set([...Object.keys(own), ...declared.keys()])].flatMap((section) => [
    ...section ? [heading(section)] : [],
    ...declared.get(section)?.map(controlOf) ?? [],
    ...own[section] ?? [],
  ]);
}

export function tableDefaults(kind: TableKind): object {
  return FORMS[kind].defaults;
}
