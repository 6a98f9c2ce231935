import type { JSX } from "preact";
import { call } from "../../api.ts";
import { Action } from "../../forms/action.tsx";
import { useList } from "../../live.ts";
import { go, link } from "../../router.ts";
import type { GatewayView } from "../../types.ts";
import { Card, Page } from "../../widgets/layout.tsx";
import { LoadedTable } from "../../widgets/table.tsx";
import { Status, Two } from "../../widgets/values.tsx";
import { gatewayBody, gatewayFields, MACHINE_FIELDS } from "./fields.ts";

export function SyncStatus({ syncEnabled, allowUpdates }: GatewayView): JSX.Element {
  if (syncEnabled) return <Status of="on" tone="good" />;
  return <Status of="off" label={allowUpdates ? "Not enabled" : "Updates not allowed"} />;
}

function offerFile({ userData }: { userData: string }): JSX.Element {
  const href = URL.createObjectURL(new Blob([userData]));
  return (
    <>
      <p>It holds the gateway's private key, which is not kept here. Save it now.</p>
      <a class="button" href={href} download="user-data">Save user-data</a>
    </>
  );
}

export function Gateways(): JSX.Element {
  const actions = (
    <>
      <Action
        label="Cloud-init file"
        title="Cloud-init file for a new gateway"
        verb="Make the file"
        route="POST /gateways/cloud-init"
        intro="It gives an Ubuntu machine its address, an SSH user, and certificates from this controller's CA."
        fields={MACHINE_FIELDS}
        done={offerFile}
      />
      <Action<GatewayView>
        label="Register a gateway"
        verb="Register"
        tone="primary"
        route="POST /gateways"
        intro="Its APs are imported as pending. Nothing is written to it until you enable sync."
        fields={gatewayFields(true)}
        values={{ telemetry: true, allowUpdates: true }}
        send={({ body, entries }) => call("POST /gateways", {}, gatewayBody(body, entries))}
        done={({ id }) => go("gateways", id)}
      />
    </>
  );
  return (
    <Page title="Gateways" about="For APs that stay on a TIP gateway (OWGW)" actions={actions}>
      <Card>
        <LoadedTable
          loaded={useList<GatewayView>(["gateways", "ap"], "GET /gateways")}
          empty="None is registered. APs that connect here directly need none."
          columns={{
            Name: ({ id, name, url }) => (
              <Two under={url}>
                <a href={link(["gateways", id])}>
                  <bdi>{name}</bdi>
                </a>
              </Two>
            ),
            Status: ({ online, reason }) => (
              <Two under={!online && reason}>
                <Status of={online ? "online" : "offline"} />
              </Two>
            ),
            Sync: (gateway) => <SyncStatus {...gateway} />,
            "APs online": (gateway) => `${gateway.accessPointsOnline} of ${gateway.accessPoints}`,
          }}
        />
      </Card>
    </Page>
  );
}
