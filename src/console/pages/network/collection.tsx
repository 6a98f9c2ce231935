// Zones, profiles, WLANs, rooms and room accounts are listed and edited alike.
import type { ComponentChildren, JSX } from "preact";
import type { Body, Entries, Field } from "../../forms/fields.ts";
import { ChangeSet, type Edit } from "../../forms/reviewed.tsx";
import type { Loaded } from "../../live.ts";
import { here } from "../../router.ts";
import { Search } from "../../widgets/filters.tsx";
import { Card } from "../../widgets/layout.tsx";
import { type Columns, LoadedTable } from "../../widgets/table.tsx";

const SEARCH_FROM = 10;

interface Item {
  id: string;
  name: string;
}

export interface Kind<Row> {
  kind: Edit["kind"];
  noun: string;
  fields(row?: Row): Field[];
  /** What a new one's form starts with. */
  fresh?: object;
  /** Mends what the fields alone cannot say. */
  shape?(body: Body, entries: Entries, row?: Row): Body;
  /** What deleting one does. */
  loss?: string;
}

export function New<Row>(
  { of: { kind, noun, fields, fresh, shape } }: { of: Kind<Row> },
): JSX.Element {
  return (
    <ChangeSet
      label={`New ${noun}`}
      tone="primary"
      fields={fields()}
      values={fresh}
      changes={(
        body,
        entries,
      ) => [{ action: "create", kind, fields: shape?.(body, entries) ?? body }]}
    />
  );
}

function Changes<Row extends Item>(
  { of: { kind, fields, shape, loss }, row }: { of: Kind<Row>; row: Row },
): JSX.Element {
  const { id, name } = row;
  return (
    <>
      <ChangeSet
        label="Edit"
        title={`Edit ${name}`}
        edits
        fields={fields(row)}
        values={row}
        changes={(
          body,
          entries,
        ) => [{ action: "update", kind, id, fields: shape?.(body, entries, row) ?? body }]}
      />
      <ChangeSet
        label="Delete"
        title={`Delete ${name}`}
        intro={loss}
        confirm={name}
        changes={() => [{ action: "delete", kind, id }]}
      />
    </>
  );
}

export function Collection<Row extends Item>(
  { of, loaded, columns, empty }: {
    of: Kind<Row>;
    loaded: Loaded<Row[]>;
    columns: Columns<Row>;
    empty: ComponentChildren;
  },
): JSX.Element {
  const search = here().query.search?.toLowerCase() ?? "";
  const value = loaded.value?.filter(({ name }) => name.toLowerCase().includes(search))
    .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  return (
    <>
      {(search || (loaded.value?.length ?? 0) > SEARCH_FROM) && (
        <div class="toolbar">
          <Search label="Name" />
        </div>
      )}
      <Card>
        <LoadedTable
          loaded={{ ...loaded, value }}
          empty={search ? "No name matches." : empty}
          columns={{ ...columns, Actions: (row) => <Changes of={of} row={row} /> }}
        />
      </Card>
    </>
  );
}
