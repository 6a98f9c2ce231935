import type { JSX } from "preact";
import type { Params } from "../api.ts";
import { localTime, words } from "../format.ts";
import { here } from "../router.ts";
import type { EventView, RefusalView } from "../types.ts";
import { Filter } from "../widgets/filters.tsx";
import { Card, Page, Tabs } from "../widgets/layout.tsx";
import { type Columns, PagedTable } from "../widgets/table.tsx";
import { Json, Two } from "../widgets/values.tsx";

const STREAMS = [
  ["network", "Configuration"],
  ["accounts", "Accounts and sign-ins"],
  ["firmware", "Firmware"],
  ["discovery", "Discovery"],
  ["pki", "Certificate authorities"],
  ["nodes", "Nodes"],
  ["notices", "Notices"],
  ["floorplans", "Floor plans"],
] as const;

const ATTEMPTS: Record<string, string> = {
  ConnectionRefused: "Connection",
  EnrollmentRefused: "Enrolment",
  SignInRefused: "Sign-in",
};

/** The one thing in an event that tells most. */
function gist({ data }: EventView): string {
  const { frame, ...own } = data as { frame?: { params?: object } };
  const fields: Record<string, unknown> = { ...frame?.params, ...own };
  const text = [
    "log",
    "reason",
    "comment",
    "name",
    "command",
    "step",
    "username",
    "address",
    "serial",
  ]
    .map((name) => fields[name]).find((value) => typeof value === "string");
  return (text as string | undefined)?.slice(0, 300) ?? "";
}

export const EVENT_COLUMNS: Columns<EventView> = {
  Time: ({ time }) => <span class="whole">{localTime(time)}</span>,
  Event: (event) => (
    <Json
      summary={
        <>
          {words(event.type)} <bdi class="muted">{gist(event)}</bdi>
        </>
      }
      of={event.data}
    />
  ),
  By: ({ actor: { kind, id } }) => (
    <bdi>{kind === "system" ? "Controller" : kind === "access-point" ? "The AP" : id}</bdi>
  ),
};

export function Events({ watch, params }: { watch: string[]; params: Params }): JSX.Element {
  return (
    <PagedTable
      route="GET /events"
      {...{ watch, params }}
      columns={EVENT_COLUMNS}
      empty="Nothing is recorded here yet."
    />
  );
}

function Log(): JSX.Element {
  const { stream = "network" } = here().query;
  return (
    <>
      <div class="toolbar">
        <Filter name="stream" label="Subject" options={STREAMS} />
      </div>
      <Card>
        <Events watch={[stream]} params={{ stream }} />
      </Card>
    </>
  );
}

function Refusals(): JSX.Element {
  return (
    <Card>
      <PagedTable<RefusalView>
        watch={["refusals"]}
        route="GET /refusals"
        empty="Nobody has been turned away."
        columns={{
          Time: ({ time }) => <span class="whole">{localTime(time)}</span>,
          Attempt: ({ type }) => ATTEMPTS[type],
          From: ({ address, serial, account }) => <Two under={serial ?? account}>{address}</Two>,
          Reason: ({ reason }) => reason,
        }}
      />
    </Card>
  );
}

export function History({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page
      title="History"
      about="Who changed what, and who was turned away. Each AP has a timeline of its own."
    >
      <Tabs
        base={["history"]}
        current={tab}
        tabs={[["events", "Events", () => <Log />], ["refusals", "Refusals", () => <Refusals />]]}
      />
    </Page>
  );
}
