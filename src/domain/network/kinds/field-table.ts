// A kind's field table is the one declaration of its fields. Its stored shape, request body,
// defaults, upcasters, CLI flags and console form are all derived from it.
import { z } from "zod";
import { invalid } from "../../shared/errors.ts";
import { isRecord, patched } from "../../shared/json.ts";

/** How the CLI and the console offer one value. */
export interface Editor {
  kind: "toggle" | "number" | "text" | "list" | "select";
  label: string;
  /** Such as `--vlan <id>`. A toggle's has no argument, since it always takes on or off. */
  flag: string;
  /** The word that stands for null on the command line. Without it, the value cannot be null. */
  none?: string;
  /** What an empty control means. */
  placeholder?: string;
  /** The labels of a select, by value. */
  options?: Record<string, string>;
  /** The heading that it stands under in the form. */
  section?: string;
  span?: "half" | "third";
  /** The form shows it only while this toggle is on. */
  shownWith?: string;
}

export interface Field<Value = unknown> {
  /** Left out: no request can set it. */
  input?: z.ZodType;
  /** Whether a new row must be given it. */
  required?: true;
  default?: Value;
  /**
   * The version of the kind's `Created` event that added it, and the value that older events imply.
   * That value is spelt out, because what an old event meant must not follow today's default.
   */
  added: "first" | { version: number; implied: Value };
  help?: string;
  /** `parts` are an object's members. With "own", the command and the page offer it themselves. */
  editor: Editor | { parts: Record<string, Editor & { help?: string }> } | "own";
  /** Why a whole value cannot be stored, for rules that a partial input cannot check. */
  faultOf?(value: Value): string | undefined;
}

export type FieldTable = Record<string, Field & { stored: z.ZodType }>;

/** Ties a field's default and implied value to its stored schema. */
export function field<Stored extends z.ZodType, Rest extends Field>(
  stored: Stored,
  rest: Rest & Field<NoInfer<z.infer<Stored>>>,
): Rest & { stored: Stored } {
  return { ...rest, stored };
}

/** The fields for which `pick` gives a value. */
function column(table: FieldTable, pick: (field: FieldTable[string]) => unknown): object {
  const entries = Object.entries(table).map(([name, field]) => [name, pick(field)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

type StoredShape<Table extends FieldTable> = { [Name in keyof Table]: Table[Name]["stored"] };

export function storedSchema<Table extends FieldTable>(
  table: Table,
): z.ZodObject<{ id: z.ZodString } & StoredShape<Table>> {
  const shape = column(table, ({ stored }) => stored) as StoredShape<Table>;
  return z.object({ id: z.string(), ...shape }) as z.ZodObject<
    { id: z.ZodString } & StoredShape<Table>
  >;
}

type InputShape<Table extends FieldTable> = {
  [Name in keyof Table as Table[Name] extends { input: z.ZodType } ? Name : never]:
    Table[Name] extends { required: true } ? NonNullable<Table[Name]["input"]>
      : z.ZodOptional<NonNullable<Table[Name]["input"]>>;
};

export function inputSchema<Table extends FieldTable>(
  table: Table,
): z.ZodObject<InputShape<Table>, z.core.$strict> {
  const shape = column(table, ({ input, required, help, default: value }) => {
    const schema = required ? input : input?.optional();
    const isPlain = value !== null && value !== undefined && typeof value !== "object";
    const description = [help, isPlain && `Defaults to ${value}`].filter(Boolean).join(". ");
    return description ? schema?.describe(description) : schema;
  });
  return z.strictObject(shape as z.ZodRawShape) as z.ZodObject<InputShape<Table>, z.core.$strict>;
}

type Defaults<Table extends FieldTable> = {
  [Name in keyof Table as Table[Name] extends { default: unknown } ? Name : never]: z.infer<
    Table[Name]["stored"]
  >;
};

export function defaultsOf<Table extends FieldTable>(table: Table): Defaults<Table> {
  return column(table, (field) => field.default) as Defaults<Table>;
}

/** The fields that versions 2, 3 and so on added, with the values that older events imply. */
export function addedFields(table: FieldTable): object[] {
  const newest = Math.max(
    ...Object.values(table).map(({ added }) => added === "first" ? 1 : added.version),
  );
  return Array.from(
    { length: newest - 1 },
    (_, index) =>
      column(
        table,
        ({ added }) => added !== "first" && added.version === index + 2 ? added.implied : undefined,
      ),
  );
}

/** An object is changed member by member, and null puts it back to its default. */
export function editedRow<Row extends object>(
  table: FieldTable,
  current: Row,
  wanted: object,
): Row {
  const whole = Object.entries(wanted).map(([name, value]) => {
    const usual = table[name]?.default;
    if (!isRecord(usual) || value === undefined) return [name, value];
    return [name, value === null ? usual : patched(current[name as keyof Row] as object, value)];
  });
  return patched(current, Object.fromEntries(whole));
}

export function checkFields(table: FieldTable, row: object): void {
  for (const [name, value] of Object.entries(row)) {
    const fault = table[name]?.faultOf?.(value);
    if (fault) throw invalid(name, fault);
  }
}

/** One value that an editor offers: a field, or a member of one. */
export type EditedValue = Editor & {
  path: string[];
  help?: string;
  default: unknown;
  required: boolean;
};

export function editedValues(table: FieldTable): EditedValue[] {
  return Object.entries(table).flatMap(
    ([name, { editor, help, required = false, default: value }]): EditedValue[] => {
      if (editor === "own") return [];
      if (!("parts" in editor)) {
        return [{ ...editor, path: [name], help, default: value, required }];
      }
      return Object.entries(editor.parts).map(([part, editor]) => ({
        ...editor,
        path: [name, part],
        default: (value as Record<string, unknown>)[part],
        required,
      }));
    },
  );
}
