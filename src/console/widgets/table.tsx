import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { call, type Params, type Route, urlOf } from "../api.ts";
import { UNKNOWN } from "../format.ts";
import { type Loaded, useLive } from "../live.ts";
import type { Page } from "../types.ts";
import { Empty, Ready } from "./layout.tsx";

const STEP = 50;
/** A filtered page of events may be empty, so a search reads on for a while. */
const PAGES_AT_ONCE = 10;

/** By title. `Actions` is laid out as buttons. */
export type Columns<Row> = Record<string, (row: Row) => ComponentChildren>;

interface TableProps<Row> {
  columns: Columns<Row>;
  /** Says what to do next. */
  empty: ComponentChildren;
}

function More({ onClick }: { onClick(): void }): JSX.Element {
  return <button type="button" class="more" onClick={onClick}>Show more</button>;
}

/** On a phone each row becomes a block, with the titles beside its cells. */
export function Table<Row>(
  { rows, columns, empty, step = STEP }: TableProps<Row> & { rows: Row[]; step?: number },
): JSX.Element {
  const [most, setMost] = useState(step);
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  return (
    <div class="table">
      <table class="stacks">
        <thead>
          <tr>
            {Object.keys(columns).map((title) => (
              <th key={title} scope="col">
                <span class={title === "Actions" ? "unseen" : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, most).map((row, index) => (
            <tr key={(row as { id?: string }).id ?? index}>
              {Object.entries(columns).map(([title, cell]) => (
                <td key={title} data-title={title}>
                  <div class={title === "Actions" ? "buttons end" : undefined}>
                    {cell(row) ?? UNKNOWN}
                  </div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > most && <More onClick={() => setMost(most + 4 * step)} />}
    </div>
  );
}

export function LoadedTable<Row>(
  { loaded, ...table }: TableProps<Row> & { loaded: Loaded<Row[]> },
): JSX.Element {
  return <Ready loaded={loaded}>{(rows) => <Table rows={rows} {...table} />}</Ready>;
}

/** For a list that may be too long to load whole. */
export function PagedTable<Row>(
  { watch, route, params, step = STEP, ...table }: TableProps<Row> & {
    watch: string[];
    route: Route;
    params?: Params;
    step?: number;
  },
): JSX.Element {
  const [wanted, setWanted] = useState(step);
  const [last] = useState<{ url?: string; value?: Page<Row> }>({});
  const url = urlOf(route, params);
  const loaded = useLive(watch, `${url} ${wanted}`, async () => {
    const all: Page<Row> = { items: [], next: "" };
    for (
      let left = PAGES_AT_ONCE * wanted / step;
      left > 0 && all.next !== null && all.items.length < wanted;
      left--
    ) {
      const { items, next } = await call<Page<Row>>(route, {
        ...params,
        limit: step,
        cursor: all.next,
      });
      all.items.push(...items);
      all.next = next;
    }
    return all;
  });
  // The rows stay while more are loaded.
  const value = loaded.value ?? (last.url === url ? last.value : undefined);
  Object.assign(last, { url, value });
  return (
    <Ready loaded={{ ...loaded, value }}>
      {({ items, next }) => (
        <>
          <Table rows={items} step={Infinity} {...table} />
          {next !== null && <More onClick={() => setWanted(wanted + step)} />}
        </>
      )}
    </Ready>
  );
}
