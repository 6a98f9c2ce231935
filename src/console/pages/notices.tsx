import type { JSX } from "preact";
import { words } from "../format.ts";
import { Action } from "../forms/action.tsx";
import { here } from "../router.ts";
import type { NoticeView } from "../types.ts";
import { Filter } from "../widgets/filters.tsx";
import { Card, Page, Tabs } from "../widgets/layout.tsx";
import { PagedTable } from "../widgets/table.tsx";
import { ApLink, Status, Two, When } from "../widgets/values.tsx";
import { Channels } from "./notice-channels.tsx";

export function NoticeSubject(
  { notice: { serial, name, node } }: { notice: NoticeView },
): JSX.Element {
  if (serial) return <ApLink serial={serial} name={name} />;
  return node ? <a href="#/cluster">Node {node}</a> : <>The controller</>;
}

function acknowledgement({ id, acknowledged }: NoticeView): JSX.Element {
  return acknowledged
    ? (
      <small>
        <bdi>
          Acknowledged by {acknowledged.by.id}
          {acknowledged.note && `: ${acknowledged.note}`}
        </bdi>
      </small>
    )
    : (
      <Action
        label="Acknowledge"
        route="POST /notices/{id}/acknowledge"
        params={{ id }}
        fields={[{ name: "note", label: "Note", hint: "Optional." }]}
      />
    );
}

function List({ status }: { status: "open" | "cleared" }): JSX.Element {
  const { severity, acknowledged } = here().query;
  return (
    <>
      <div class="toolbar">
        <Filter
          name="severity"
          label="Severity"
          any="Any severity"
          options={[["critical", "Critical"], ["warning", "Warning"]]}
        />
        <Filter
          name="acknowledged"
          label="Acknowledgement"
          any="Acknowledged or not"
          options={[["false", "Not acknowledged"], ["true", "Acknowledged"]]}
        />
      </div>
      <Card>
        <PagedTable<NoticeView>
          watch={["notices"]}
          route="GET /notices"
          params={{ status, severity, acknowledged }}
          empty={
            <>
              There are none. To hear of the next,{" "}
              <a href="#/notices/channels">add mail or a webhook</a>.
            </>
          }
          columns={{
            Severity: ({ severity }) => <Status of={severity} />,
            About: (notice) => <NoticeSubject notice={notice} />,
            Notice: ({ kind, reason }) => <Two under={reason}>{words(kind)}</Two>,
            Opened: ({ openedAt }) => <When time={openedAt} />,
            ...status === "open" ? { Actions: acknowledgement } : {
              Cleared: ({ clearedAt, clearReason }: NoticeView) => (
                <Two under={clearReason}>
                  <When time={clearedAt} />
                </Two>
              ),
            },
          }}
        />
      </Card>
    </>
  );
}

export function Notices({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page title="Notices" about="A notice opens once, and clears itself.">
      <Tabs
        base={["notices"]}
        current={tab}
        tabs={[
          ["open", "Open", () => <List status="open" />],
          ["cleared", "Cleared", () => <List status="cleared" />],
          ["channels", "Mail and webhooks", () => <Channels />],
        ]}
      />
    </Page>
  );
}
