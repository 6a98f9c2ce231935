import type { JSX } from "preact";
import { call, urlOf } from "../../api.ts";
import { count, localTime } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { Reviewed } from "../../forms/reviewed.tsx";
import { useApi } from "../../live.ts";
import type { Page as Listed, SyncDiff, SyncView } from "../../types.ts";
import { Diff } from "../../widgets/diff.tsx";
import { Card, Page, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { ApLink } from "../../widgets/values.tsx";

function Waiting({ sync: { enabled, pausedSince } }: { sync: SyncView }): JSX.Element {
  return (
    <Ready
      loaded={useApi<Listed<SyncDiff> & { etag: string; total: number }>(
        ["network", "ap"],
        "GET /sync/diff",
      )}
    >
      {({ items, total, etag }) => (
        <Card
          title={enabled ? "Sync is on" : `Sync has been paused since ${localTime(pausedSince!)}`}
          actions={enabled ? <Action label="Pause" route="POST /sync/pause" /> : (
            <Action
              label={`Enable, and send to ${count(total, "AP")}`}
              tone="primary"
              route="POST /sync/enable"
              send={() => call("POST /sync/enable", {}, undefined, { ifMatch: etag })}
            />
          )}
        >
          <p class="muted">
            While sync is paused, edits add up here, and no AP is sent them.
          </p>
          <Table
            rows={items}
            step={10}
            empty="Nothing is waiting to be sent."
            columns={{
              "Access point": (row) => <ApLink {...row} />,
              Waiting: ({ diff }) => <Diff of={diff} />,
            }}
          />
          {total > items.length && <small>These are the first {items.length} of {total}.</small>}
        </Card>
      )}
    </Ready>
  );
}

export function Sync(): JSX.Element {
  return (
    <Page title="Sync and site file">
      <Ready loaded={useApi<SyncView>(["network"], "GET /sync")}>
        {(sync) => <Waiting sync={sync} />}
      </Ready>
      <Card
        title="Site file"
        actions={
          <>
            <a class="button" href={urlOf("GET /site")} download="site.yaml">Export</a>
            <Reviewed
              label="Apply a file"
              route="POST /site"
              fields={[
                { name: "file", label: "YAML file", kind: "file", required: true },
                { name: "prune", label: "Delete what its sections do not list", kind: "toggle" },
              ]}
              request={({ body: { file, prune } }) => ({
                params: { prune: prune as boolean },
                body: file as File,
              })}
            />
          </>
        }
      >
        <p class="muted">
          The zones, profiles, WLANs, rooms and APs as one YAML file. An export holds no secret.
        </p>
      </Card>
    </Page>
  );
}
