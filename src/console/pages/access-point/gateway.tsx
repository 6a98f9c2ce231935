import type { JSX } from "preact";
import { nameOf } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi } from "../../live.ts";
import { link } from "../../router.ts";
import type { AccessPointView, GatewayView } from "../../types.ts";
import { Card, Facts } from "../../widgets/layout.tsx";
import { Status, Two, When } from "../../widgets/values.tsx";

const TONES = { running: "busy", arrived: "good", failed: "bad" } as const;

function GatewayLink({ id }: { id: string }): JSX.Element {
  const { value, error } = useApi<GatewayView>(["gateways"], "GET /gateways/{id}", { id });
  return error?.status === 404
    ? <>Deleted</>
    : <a href={link(["gateways", id])}>{value?.name ?? "Gateway"}</a>;
}

/** For an AP that is on a gateway, or has come from one. */
export function OnGateway({ ap }: { ap: AccessPointView }): JSX.Element {
  const { serial, gatewayId, takeover } = ap;
  const mayMove = gatewayId && ap.online && takeover?.status !== "running";
  return (
    <Card
      title="Gateway"
      actions={mayMove && (
        <Action
          label="Move to direct management"
          verb="Move"
          route="POST /access-points/{serial}/takeover"
          params={{ serial }}
          intro={`${
            nameOf(ap)
          } gets a certificate from this controller and dials it. If it cannot connect, it goes back to the gateway.`}
        />
      )}
    >
      <Facts
        of={{
          "Managed through": gatewayId ? <GatewayLink id={gatewayId} /> : "No gateway",
          Move: takeover !== null && (
            <Two under={takeover.reason ?? <When time={takeover.endedAt ?? takeover.startedAt} />}>
              <Status of={takeover.status} tone={TONES[takeover.status]} />
            </Two>
          ),
        }}
      />
      {gatewayId && (
        <p class="muted">
          For directly managed APs (WSS) only: the agent with its LED states and pings, a GRE
          endpoint of the AP's own, certificate renewal, release, reconnecting and moving between
          nodes.
        </p>
      )}
    </Card>
  );
}
