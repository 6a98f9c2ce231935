// A table that draws only the rows in view.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { figure, macOf, UNKNOWN } from "../../format.ts";
import { here, setQuery } from "../../router.ts";
import { ApLink, Status, Two } from "../../widgets/values.tsx";
import type { Row } from "./rows.ts";

/** As `.grid` has it. */
const ROW_PIXELS = 52;
const SPARE_ROWS = 10;

/** `width` is the least screen that has room for it. */
const COLUMNS: [
  field: keyof Row,
  title: string,
  width: "" | "medium" | "wide",
  cell: (row: Row) => ComponentChildren,
][] = [
  ["label", "Name", "", (row) => (
    <Two under={row.name && macOf(row.serial)}>
      <ApLink {...row} />
    </Two>
  )],
  ["state", "Connection", "", (row) => (
    <Two under={row.address}>
      <Status of={row.state} />
    </Two>
  )],
  [
    "configStatus",
    "Configuration",
    "medium",
    (row) => row.approval === "approved" ? <Status of={row.configStatus} /> : UNKNOWN,
  ],
  [
    "health",
    "Health",
    "medium",
    ({ health }) => health === "unknown" ? UNKNOWN : <Status of={health} />,
  ],
  [
    "model",
    "Model",
    "wide",
    (row) => <Two under={row.firmwareVersion}>{row.model ?? UNKNOWN}</Two>,
  ],
  ["profile", "Profile", "wide", (row) => <Two under={row.room}>{row.profile}</Two>],
  ["clientCount", "Clients", "medium", (row) => figure(row.clientCount)],
  ["totalThroughput", "Throughput", "wide", (row) => figure(row.totalThroughput, "Mb/s")],
];

interface GridProps {
  rows: Row[];
  selected: Set<string>;
  /** Left out for a role that can do nothing with a selection. */
  onSelect?(serials: string[], on: boolean): void;
}

export function Grid({ rows, selected, onSelect }: GridProps): JSX.Element {
  const [top, setTop] = useState(0);
  const { sort = "label" } = here().query;
  const drawn = Math.ceil(innerHeight / ROW_PIXELS) + 2 * SPARE_ROWS;
  const first = Math.max(0, Math.min(top - SPARE_ROWS, rows.length - drawn));
  const spacer = (count: number) =>
    count > 0 && <tr aria-hidden="true" style={{ height: `${count * ROW_PIXELS}px` }} />;
  const box = (label: string, some: Row[]) => (
    <input
      type="checkbox"
      aria-label={label}
      checked={some.every(({ serial }) => selected.has(serial))}
      onChange={({ currentTarget }) =>
        onSelect!(some.map(({ serial }) => serial), currentTarget.checked)}
    />
  );
  return (
    <div
      class="card grid"
      onScroll={({ currentTarget }) => setTop(Math.floor(currentTarget.scrollTop / ROW_PIXELS))}
    >
      <table aria-rowcount={rows.length + 1}>
        <thead>
          <tr>
            {onSelect && <th class="select">{box("Select all", rows)}</th>}
            {COLUMNS.map(([field, title, width]) => (
              <th
                key={field}
                scope="col"
                class={`${width} ${field}`}
                aria-sort={sort === field
                  ? "ascending"
                  : sort === `-${field}`
                  ? "descending"
                  : undefined}
              >
                <button
                  type="button"
                  class="plain"
                  onClick={() => setQuery({ sort: sort === field ? `-${field}` : field })}
                >
                  {title}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {spacer(first)}
          {rows.slice(first, first + drawn).map((row, index) => (
            <tr key={row.serial} aria-rowindex={first + index + 2}>
              {onSelect && <td>{box(`Select ${row.label}`, [row])}</td>}
              {COLUMNS.map(([field, , width, cell]) => (
                <td key={field} class={width}>{cell(row)}</td>
              ))}
            </tr>
          ))}
          {spacer(rows.length - first - drawn)}
        </tbody>
      </table>
    </div>
  );
}
