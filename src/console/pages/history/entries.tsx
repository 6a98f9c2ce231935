import type { JSX } from "preact";
import type { Params } from "../../api.ts";
import { count, localTime, withLocalTimes } from "../../format.ts";
import { here, link, setQuery } from "../../router.ts";
import type { EntryView } from "../../types.ts";
import { Diff } from "../../widgets/diff.tsx";
import { Filter, Search } from "../../widgets/filters.tsx";
import { chosenInstant, InstantPicker } from "../../widgets/instant.tsx";
import { Card } from "../../widgets/layout.tsx";
import { PagedTable } from "../../widgets/table.tsx";
import { Json } from "../../widgets/values.tsx";
import { Revert } from "./revert.tsx";

const CHANGES_IN_VIEW = 4;

const SUBJECTS: Record<string, [label: string, params: Params]> = {
  people: ["What people did", { actorKind: "account,token" }],
  network: ["Configuration", { category: "network" }],
  ap: ["Access points", { category: "ap" }],
  accounts: ["Accounts and sign-ins", { category: "accounts" }],
  refusals: ["Refusals", { category: "refusals" }],
  secrets: ["Secrets shown", {
    type: "RootPasswordRevealed,EnrollmentTokenIssued,ApiTokenCreated",
  }],
  firmware: ["Firmware", { category: "firmware" }],
  discovery: ["Discovery", { category: "discovery" }],
  pki: ["CAs and keys", { category: "pki,audit" }],
  nodes: ["Nodes", { category: "nodes" }],
  notices: ["Notices", { category: "notices" }],
  floorplans: ["Floor plans", { category: "floorplans" }],
};

export const EVERY_CATEGORY = ["audit", ...Object.keys(SUBJECTS)];

function Entry({ sentence, changes, data, type }: EntryView): JSX.Element {
  return (
    <>
      <Json summary={<bdi>{withLocalTimes(sentence)}</bdi>} of={{ type, ...data }} />
      {changes.length > CHANGES_IN_VIEW
        ? (
          <details>
            <summary class="muted">{count(changes.length, "value")}</summary>
            <Diff of={changes} />
          </details>
        )
        : changes.length > 0 && <Diff of={changes} />}
    </>
  );
}

export function Entries({ params }: { params: Params }): JSX.Element {
  return (
    <PagedTable<EntryView>
      route="GET /history"
      watch={EVERY_CATEGORY}
      params={params}
      empty="Nothing like this is recorded."
      columns={{
        Time: ({ time }) => (
          <a
            class="whole"
            title="Show things as they were then"
            href={link(["history", "past"], { at: time })}
          >
            {localTime(time)}
          </a>
        ),
        "What happened": Entry,
        Actions: (entry) => (
          <>
            {!params.change && (
              <a class="button" href={link(["history", "events"], { change: entry.change })}>
                Related
              </a>
            )}
            {entry.revertible && <Revert change={entry.change} />}
          </>
        ),
      }}
    />
  );
}

export function EntrySearch(): JSX.Element {
  const { stream = "", actor, object, type, change } = here().query;
  const from = chosenInstant("from");
  const to = chosenInstant("to");
  const params = { ...SUBJECTS[stream]?.[1], ...type && { type }, actor, object, change, from, to };
  const subjects = Object.entries(SUBJECTS).map(([id, [label]]) => [id, label] as const);
  return (
    <>
      <div class="toolbar">
        <Filter name="stream" label="Subject" any="Everything" options={subjects} />
        <Search name="actor" label="Account or token" />
        <Search name="object" label="Name or MAC of a thing" />
        <Search name="type" label="Type, such as SignedIn" />
        <InstantPicker name="from" label="From" />
        <InstantPicker name="to" label="To" />
        {change && (
          <button type="button" onClick={() => setQuery({ change: "" })}>
            Show more than this change
          </button>
        )}
      </div>
      <Card>
        <Entries params={params} />
      </Card>
    </>
  );
}
