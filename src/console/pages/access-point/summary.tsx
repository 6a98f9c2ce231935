import type { JSX } from "preact";
import { bandName, figure, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi } from "../../live.ts";
import { useNamed } from "../../lookups.ts";
import { link } from "../../router.ts";
import type { AccessPointKpis, AccessPointView, AgentView } from "../../types.ts";
import { Card, Facts, Ready, Stat } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Graded, Status, Two, When } from "../../widgets/values.tsx";
import { Adoption } from "./adoption.tsx";
import { Firmware } from "./firmware.tsx";
import { OnGateway } from "./gateway.tsx";

function Radios({ serial }: { serial: string }): JSX.Element {
  const loaded = useApi<AccessPointKpis>(
    ["time", "ap"],
    "GET /access-points/{serial}/kpis/latest",
    { serial },
  );
  return (
    <Card
      title="Radios"
      actions={loaded.value?.time && (
        <span class="muted">
          Reported <When time={loaded.value.time} />
        </span>
      )}
    >
      <Ready loaded={loaded}>
        {({ radios }) => (
          <Table
            rows={radios}
            empty={
              <>
                No radio has reported. Radios are turned on under{" "}
                <a href={link(["access-points", serial, "configuration"])}>Configuration</a>.
              </>
            }
            columns={{
              Radio: ({ radio }) => bandName(radio),
              Channel: ({ channel, channelWidth }) =>
                `${figure(channel)} at ${figure(channelWidth, "MHz")}`,
              Power: ({ txPower }) => figure(txPower, "dBm"),
              Clients: (radio) => (
                <Graded grade={radio.assessments.clientCount}>{figure(radio.clientCount)}</Graded>
              ),
              Utilisation: (radio) => (
                <Graded grade={radio.assessments.channelUtilization}>
                  {figure(radio.channelUtilization, "%")}
                </Graded>
              ),
              SNR: (radio) => (
                <Graded grade={radio.assessments.snr}>{figure(radio.snr.avg, "dB")}</Graded>
              ),
              Noise: ({ noiseFloor }) => figure(noiseFloor, "dBm"),
              Throughput: ({ totalThroughput }) => figure(totalThroughput, "Mb/s"),
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

function Led({ agent }: { agent?: AgentView }): JSX.Element {
  const { led } = agent ?? {};
  return (
    <Stat label="LED" detail={led?.reason ?? agent?.reason}>
      <span class={`led ${led?.pattern.replace(",", "") ?? "off"}`} />{" "}
      {led ? words(led.pattern) : "Unknown"}
    </Stat>
  );
}

export function Summary({ ap }: { ap: AccessPointView }): JSX.Element {
  const { serial } = ap;
  const agent =
    useApi<AgentView>(["time", "ap"], "GET /access-points/{serial}/agent", { serial }).value;
  const profile =
    useApi<{ name: string }>(["network"], "GET /profiles/{id}", { id: ap.profileId }).value;
  const rooms = useNamed("GET /rooms");
  const adopted = ap.online && (ap.adoption?.status ?? "adopted") === "adopted";
  return (
    <>
      <div class="stats states">
        <Stat label="Connection" detail={ap.connectionReason}>
          <Status of={ap.online ? "online" : "offline"} />
        </Stat>
        <Stat label="Configuration" detail={ap.configReason}>
          <Status of={ap.configStatus} />
        </Stat>
        <Stat label="Health" detail={ap.healthReason}>
          <Status of={ap.health} />
        </Stat>
        <Led agent={agent} />
      </div>
      {ap.configStatus === "rejected" && (
        <Card
          title="It rejected its configuration"
          actions={
            <Action
              label="Send again"
              route="POST /access-points/{serial}/resync"
              params={{ serial }}
            />
          }
        >
          {ap.configDetails.map((detail) => <p key={detail} class="mono">{detail}</p>)}
        </Card>
      )}
      {(ap.gatewayId || ap.takeover) && <OnGateway ap={ap} />}
      {!adopted && !ap.gatewayId && <Adoption ap={ap} />}
      <Radios serial={serial} />
      <div class="columns">
        <Card title="Details">
          <Facts
            of={{
              Address: ap.address ?? ap.sighting?.address,
              [ap.online ? "Connected" : "Last seen"]: <When time={ap.connectionChangedAt} />,
              Node: (
                <Two under={ap.moveFailure ?? (ap.intendedNode && `Moving to ${ap.intendedNode}`)}>
                  {ap.node ?? "None"}
                </Two>
              ),
              Profile: (
                <a href={link(["access-points"], { profile: ap.profileId })}>
                  {profile?.name ?? "Profile"}
                </a>
              ),
              Room: rooms.of(ap.roomId) ?? "None",
              Agent: agent && (
                <Two under={agent.reason}>
                  <Status
                    of={agent.status}
                    tone={agent.status === "running" ? "good" : undefined}
                  />
                </Two>
              ),
            }}
          />
        </Card>
        <Firmware ap={ap} />
      </div>
      {(adopted || ap.gatewayId) && <Adoption ap={ap} />}
    </>
  );
}
