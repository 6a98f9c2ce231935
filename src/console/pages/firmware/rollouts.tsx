import type { JSX } from "preact";
import { count, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi } from "../../live.ts";
import { useAccessPointNames } from "../../lookups.ts";
import { here, link } from "../../router.ts";
import type { RolloutView, TargetView } from "../../types.ts";
import { Filter } from "../../widgets/filters.tsx";
import { Card, Facts, Page, Ready } from "../../widgets/layout.tsx";
import { PagedTable, Table } from "../../widgets/table.tsx";
import { ApLink, Progress, Status, Two, When } from "../../widgets/values.tsx";

const STATES = ["waiting", "upgrading", "succeeded", "failed", "skipped", "cancelled"];

function Advance({ rollout: { counts } }: { rollout: RolloutView }): JSX.Element {
  const total = Object.values(counts).reduce((sum, number) => sum + number, 0);
  const text = Object.entries(counts).filter(([, number]) => number).map(([state, number]) =>
    `${number} ${state}`
  ).join(", ");
  return (
    <Two under={text || "No APs"}>
      <Progress
        label="APs settled"
        done={total - (counts.waiting ?? 0) - (counts.upgrading ?? 0)}
        of={total}
      />
    </Two>
  );
}

export function Rollouts({ rows }: { rows: RolloutView[] }): JSX.Element {
  return (
    <Table
      rows={rows}
      empty={
        <>
          None yet.{" "}
          <a href="#/firmware/assignments">Assign an image</a>, or select APs in their list and
          choose Upgrade.
        </>
      }
      columns={{
        Version: ({ id, version, scope }) => (
          <Two under={scope?.serial ?? scope?.compatibility}>
            <a href={link(["firmware", "rollouts", id])}>{version ?? "Unknown version"}</a>
          </Two>
        ),
        Status: ({ status, reason }) => (
          <Two under={reason}>
            <Status of={status} />
          </Two>
        ),
        Progress: (rollout) => <Advance rollout={rollout} />,
        Started: ({ createdAt }) => <When time={createdAt} />,
      }}
    />
  );
}

function Controls({ rollout: { id, status, counts } }: { rollout: RolloutView }): JSX.Element {
  const params = { id };
  return (
    <>
      {status === "halted" && (
        <Action label="Resume" tone="primary" route="POST /rollouts/{id}/resume" params={params} />
      )}
      {Boolean(counts.failed) && (
        <Action label="Retry the failed" route="POST /rollouts/{id}/retry" params={params} />
      )}
      {(status === "running" || status === "halted") && (
        <Action
          label="Cancel the rollout"
          tone="danger"
          route="POST /rollouts/{id}/cancel"
          params={params}
          intro="No further AP is upgraded. Those that are flashing go on."
        />
      )}
    </>
  );
}

export function Rollout({ id }: { id: string }): JSX.Element {
  const loaded = useApi<RolloutView>(["firmware", "ap"], "GET /rollouts/{id}", { id });
  const names = useAccessPointNames();
  return (
    <Page
      title={`Rollout of ${loaded.value?.version ?? "firmware"}`}
      back={["Rollouts", "firmware", "rollouts"]}
      actions={loaded.value && <Controls rollout={loaded.value} />}
    >
      <Ready loaded={loaded}>
        {({ status, reason, canary, soakMinutes, waveSize, maxFailures, window: hours }) => (
          <>
            <Card>
              <Facts
                of={{
                  Status: (
                    <Two under={reason}>
                      <Status of={status} />
                    </Two>
                  ),
                  Progress: <Advance rollout={loaded.value!} />,
                  Pace: `${
                    count(canary, "AP")
                  } first, watched for ${soakMinutes} min; then ${waveSize} at a time. It halts at ${
                    count(maxFailures, "failure")
                  }`,
                  Window: hours
                    ? `${hours.start} to ${hours.end}, ${hours.timeZone}, ${
                      hours.days.map(words).join(" ")
                    }`
                    : "Any time",
                }}
              />
            </Card>
            <Card
              title="Access points"
              actions={
                <Filter
                  name="status"
                  label="Status"
                  any="Any status"
                  options={STATES.map((state) => [state, words(state)])}
                />
              }
            >
              <PagedTable<TargetView>
                watch={["firmware", "ap"]}
                route="GET /rollouts/{id}/targets"
                params={{ id, status: here().query.status }}
                empty="There are none."
                columns={{
                  "Access point": ({ serial }) => (
                    <ApLink
                      serial={serial}
                      name={names.of(serial)}
                    />
                  ),
                  Status: ({ status, reason }) => (
                    <Two under={reason}>
                      <Status of={status} />
                    </Two>
                  ),
                  Wave: ({ wave }) => wave,
                  Since: ({ since }) => <When time={since} />,
                }}
              />
            </Card>
          </>
        )}
      </Ready>
    </Page>
  );
}
