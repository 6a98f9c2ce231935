import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call } from "../../api.ts";
import { count, macOf } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi, useList } from "../../live.ts";
import { go } from "../../router.ts";
import type { GatewayDeviceView, GatewayDiff, GatewayView, Page as Listed } from "../../types.ts";
import { Diff } from "../../widgets/diff.tsx";
import { Alert, Card, Page, Ready, Stat } from "../../widgets/layout.tsx";
import { LoadedTable, Table } from "../../widgets/table.tsx";
import { ApLink, Status, Two } from "../../widgets/values.tsx";
import { gatewayBody, gatewayFields } from "./fields.ts";
import { SyncStatus } from "./list.tsx";

const SOURCES = { kafka: "Kafka", polling: "Polled", off: "Off" };

function caveat({ approval, confirmed }: GatewayDiff): string | false {
  if (approval === "pending") return "Pending: nothing is sent until it is approved";
  return !confirmed && "It has not confirmed that it runs the gateway's copy";
}

function Differences({ id, syncEnabled, allowUpdates }: GatewayView): JSX.Element {
  type Answer = Listed<GatewayDiff> & { etag: string; total: number };
  return (
    <Ready loaded={useApi<Answer>(["network"], "GET /gateways/{id}/diff", { id })}>
      {({ items, total, etag }) => (
        <>
          <Table
            rows={items}
            step={10}
            empty="It has no AP yet."
            columns={{
              "Access point": (row) => (
                <Two under={caveat(row)}>
                  <ApLink {...row} />
                </Two>
              ),
              "What would change": ({ diff, warning }) => (
                <>
                  <Alert error={warning ? { message: warning } : undefined} />
                  {diff.length > 0 ? <Diff of={diff} /> : "Nothing"}
                </>
              ),
            }}
          />
          {total > items.length && (
            <p class="muted">
              These are the first {items.length} of {total}; <code>airledger gateway diff</code>
              {" "}
              has all.
            </p>
          )}
          {!syncEnabled && allowUpdates && (
            <div>
              <Action
                label="Enable sync"
                tone="primary"
                route="POST /gateways/{id}/sync/enable"
                intro={`Of its ${
                  count(total, "AP")
                }, each that is approved gets its whole configuration replaced, now and at every change.`}
                send={() =>
                  call("POST /gateways/{id}/sync/enable", { id }, undefined, { ifMatch: etag })}
              />
            </div>
          )}
        </>
      )}
    </Ready>
  );
}

function Sync(gateway: GatewayView): JSX.Element {
  const [asked, setAsked] = useState(false);
  const { id, syncEnabled } = gateway;
  const actions = (
    <>
      {!asked && <button type="button" onClick={() => setAsked(true)}>Generate diff</button>}
      {syncEnabled && (
        <Action label="Pause sync" route="POST /gateways/{id}/sync/pause" params={{ id }} />
      )}
    </>
  );
  return (
    <Card title="Sync" actions={actions}>
      {asked ? <Differences {...gateway} /> : (
        <p class="muted">
          {syncEnabled
            ? "Configurations, commands and upgrades go through the gateway."
            : "Nothing is written to the gateway. The diff shows what enabling sync would change."}
        </p>
      )}
    </Card>
  );
}

function Devices({ id }: { id: string }): JSX.Element {
  return (
    <Card title="Devices on the gateway">
      <LoadedTable
        loaded={useList<GatewayDeviceView>(["network", "time"], "GET /gateways/{id}/devices", {
          id,
        })}
        empty="It lists none."
        columns={{
          Device: ({ serial, imported, model }) => (
            <Two under={model}>{imported ? <ApLink serial={serial} /> : macOf(serial)}</Two>
          ),
          Firmware: ({ firmware }) => firmware,
          "At the gateway": ({ connected }) => <Status of={connected ? "online" : "offline"} />,
          Here: ({ imported, reason }) => imported ? "Imported" : reason ?? "About to be imported",
          Actions: ({ serial, imported }) =>
            !imported && (
              <Action<Listed<GatewayDeviceView>>
                label="Import"
                route="POST /gateways/{id}/import"
                params={{ id }}
                body={{ serials: [serial] }}
                done={({ items: [device] }) => device!.imported ? "Imported" : device!.reason!}
              />
            ),
        }}
      />
    </Card>
  );
}

function Actions(gateway: GatewayView): JSX.Element {
  const { id, name } = gateway;
  return (
    <>
      <Action
        label="Edit"
        title={`Edit ${name}`}
        verb="Save"
        route="PATCH /gateways/{id}"
        edits
        values={{ ...gateway, ...gateway.kafka }}
        fields={gatewayFields(false)}
        send={({ body, entries }) =>
          call("PATCH /gateways/{id}", { id }, gatewayBody(body, entries))}
      />
      <Action
        label="Delete"
        route="DELETE /gateways/{id}"
        params={{ id }}
        intro="Its APs stay listed, as offline, and keep what they run."
        confirm={name}
        done={() => go("gateways")}
      />
    </>
  );
}

export function Gateway({ id }: { id: string }): JSX.Element {
  const loaded = useApi<GatewayView>(["gateways", "ap"], "GET /gateways/{id}", { id });
  const { value } = loaded;
  return (
    <Page
      title={value?.name ?? "Gateway"}
      back={["Gateways", "gateways"]}
      about={value?.url}
      actions={value && <Actions {...value} />}
    >
      <Ready loaded={loaded}>
        {(gateway) => (
          <>
            <div class="stats states">
              <Stat label="Connection" detail={gateway.reason}>
                <Status of={gateway.online ? "online" : "offline"} />
              </Stat>
              <Stat label="Sync">
                <SyncStatus {...gateway} />
              </Stat>
              <Stat label="Telemetry" detail={gateway.telemetryReason}>
                {SOURCES[gateway.telemetrySource]}
              </Stat>
              <Stat label="APs online">{gateway.accessPointsOnline} of {gateway.accessPoints}</Stat>
            </div>
            <Sync {...gateway} />
            {gateway.online && <Devices id={id} />}
          </>
        )}
      </Ready>
    </Page>
  );
}
