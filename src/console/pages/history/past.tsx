import type { JSX } from "preact";
import { type Route, urlOf } from "../../api.ts";
import { valueText, words } from "../../format.ts";
import { here, link } from "../../router.ts";
import type { ChangedThing } from "../../types.ts";
import { Diff } from "../../widgets/diff.tsx";
import { Filter } from "../../widgets/filters.tsx";
import { chosenInstant, InstantPicker } from "../../widgets/instant.tsx";
import { Card, Empty } from "../../widgets/layout.tsx";
import { type Columns, PagedTable } from "../../widgets/table.tsx";
import { Json, Status, Two } from "../../widgets/values.tsx";

type Row = Record<string, unknown>;

/** The first field names a row. */
const LISTS: Record<string, [label: string, route: Route, fields: string]> = {
  "access-points": [
    "Access points",
    "GET /access-points",
    "name serial approval online configStatus firmwareVersion",
  ],
  wlans: ["WLANs", "GET /wlans", "name ssid encryption bands vlan"],
  profiles: ["Profiles", "GET /profiles", "name default leds agent"],
  zones: ["Zones", "GET /zones", "name country dfs rrm"],
  rooms: ["Rooms", "GET /rooms", "name accessPointCount"],
  "room-accounts": ["Room accounts", "GET /room-accounts", "name vlan gre"],
  clients: ["Clients", "GET /clients", "mac serial ssid radio rssi"],
  notices: ["Open notices", "GET /notices", "kind serial severity reason"],
  firmware: ["Firmware", "GET /firmware", "fileName version compatibility"],
  rollouts: ["Rollouts", "GET /rollouts", "id status reason"],
  nodes: ["Nodes", "GET /nodes", "name status accessPoints"],
  accounts: ["Accounts", "GET /accounts", "username role"],
  authorities: ["CAs", "GET /authorities", "subject signsAccessPoints notAfter"],
};

const ACTIONS = { create: "Added", update: "Changed", delete: "Gone" };

function cell(value: unknown): string | null {
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return value === null || value === undefined ? null : [value].flat().map(valueText).join(", ");
}

function columnsOf(list: string, fields: string, at: string): Columns<Row> {
  const [first, ...others] = fields.split(" ");
  const configuration = ({ serial }: Row) => (
    <a class="button" href={link(["access-points", String(serial), "configuration"], { at })}>
      Configuration
    </a>
  );
  return {
    [words(first!)]: (row) => (
      <Json summary={<bdi>{cell(row[first!] ?? row.serial)}</bdi>} of={row} />
    ),
    ...Object.fromEntries(others.map((name) => [words(name), (row: Row) => cell(row[name])])),
    ...list === "access-points" && { Actions: configuration },
  };
}

export function Past(): JSX.Element {
  const { list = "access-points" } = here().query;
  const at = chosenInstant("at");
  const [label, route, fields] = Object.hasOwn(LISTS, list) ? LISTS[list]! : LISTS.wlans!;
  return (
    <>
      <div class="toolbar">
        <Filter
          name="list"
          label="List"
          options={Object.entries(LISTS).map(([id, [name]]) => [id, name])}
        />
        <InstantPicker name="at" label="As of" />
        {at && (
          <a class="button" href={urlOf("GET /site", { at })} download="site.yaml">
            Site file as of then
          </a>
        )}
      </div>
      <Card>
        {at
          ? (
            <PagedTable<Row>
              key={list}
              {...{ route, params: { at }, watch: [] }}
              columns={columnsOf(list, fields, at)}
              empty={`${label}: none at that time.`}
            />
          )
          : <Empty>Pick a time, to see things as they were then.</Empty>}
      </Card>
    </>
  );
}

function Differences({ action, diff, configuration }: ChangedThing): JSX.Element {
  const folded = (summary: string, of: ChangedThing["diff"]) =>
    of.length > 0 && (
      <details>
        <summary>{summary}</summary>
        <Diff of={of} />
      </details>
    );
  return (
    <>
      {action === "update" ? <Diff of={diff} /> : folded("Its values", diff)}
      {folded("Expected configuration", configuration)}
    </>
  );
}

export function Compare(): JSX.Element {
  const from = chosenInstant("from");
  const to = chosenInstant("to");
  return (
    <>
      <div class="toolbar">
        <InstantPicker name="from" label="From" />
        <InstantPicker name="to" label="To (empty is now)" />
      </div>
      <Card>
        {from
          ? (
            <PagedTable<ChangedThing>
              route="GET /history/diff"
              watch={to ? [] : ["network"]}
              params={{ from, to }}
              empty="Nothing differs."
              columns={{
                Thing: ({ kind, name, id }) => (
                  <Two under={words(kind)}>{name ?? id ?? "Settings"}</Two>
                ),
                Change: ({ action }) => <Status of={action} label={ACTIONS[action]} />,
                Differences,
              }}
            />
          )
          : <Empty>Pick a time, to see what has changed since.</Empty>}
      </Card>
    </>
  );
}
