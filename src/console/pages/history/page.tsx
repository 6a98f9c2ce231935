import type { JSX } from "preact";
import { localTime } from "../../format.ts";
import type { RefusalView } from "../../types.ts";
import { Card, Page, Tabs } from "../../widgets/layout.tsx";
import { PagedTable } from "../../widgets/table.tsx";
import { Two } from "../../widgets/values.tsx";
import { EntrySearch } from "./entries.tsx";
import { Integrity } from "./integrity.tsx";
import { Compare, Past } from "./past.tsx";

const ATTEMPTS: Record<string, string> = {
  ConnectionRefused: "Connection",
  EnrollmentRefused: "Enrolment",
  SignInRefused: "Sign-in",
  RequestRefused: "API request",
};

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
    <Page title="History" about="Who changed what, how things stood, and proof of both.">
      <Tabs
        base={["history"]}
        current={tab}
        tabs={[
          ["events", "Events", () => <EntrySearch />],
          ["past", "The past", () => <Past />],
          ["compare", "Compare", () => <Compare />],
          ["refusals", "Refusals", () => <Refusals />],
          ["integrity", "Integrity", () => <Integrity />],
        ]}
      />
    </Page>
  );
}
