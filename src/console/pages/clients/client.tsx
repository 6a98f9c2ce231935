import type { JSX } from "preact";
import { bandName, bytes, figure, localTime, megabits } from "../../format.ts";
import { useAccessPointNames } from "../../lookups.ts";
import type { ClientHistory, ClientKpis, Series } from "../../types.ts";
import { Charts, type ChartSpec } from "../../widgets/chart.tsx";
import { Card, Page, Ready, Stat } from "../../widgets/layout.tsx";
import { RangePicker, useSpan } from "../../widgets/range.tsx";
import { Table } from "../../widgets/table.tsx";
import { ApLink, Status, Two } from "../../widgets/values.tsx";
import { Whereabouts } from "./whereabouts.tsx";

const CHARTS: ChartSpec[] = [
  { title: "Signal", unit: "dBm", lines: { Signal: "rssi" } },
  { title: "Link speed", unit: "Mb/s", lines: { Down: "txLinkSpeed", Up: "rxLinkSpeed" } },
  {
    title: "Throughput",
    unit: "Mb/s",
    divisor: 1e6,
    lines: { Down: "throughputToClient", Up: "throughputFromClient" },
  },
  { title: "Packet errors", unit: "%", lines: { Errors: "txPer" } },
];

function Now({ client, at }: { client: ClientKpis; at: JSX.Element }): JSX.Element {
  return (
    <div class="stats">
      <Stat label="Access point" detail={<bdi>{client.ssid} on {bandName(client.radio)}</bdi>}>
        {at}
      </Stat>
      <Stat label="Signal" detail={`SNR ${figure(client.snr, "dB")}`}>
        {figure(client.rssi, "dBm")}
      </Stat>
      <Stat
        label="Link speed"
        detail={`MCS ${figure(client.txMcs)}, ${figure(client.nss)} streams`}
      >
        {figure(client.txLinkSpeed, "Mb/s")}
      </Stat>
      <Stat label="Download" detail={`${bytes(client.cumulativeBytesToClient)} since it joined`}>
        {megabits(client.throughputToClient)}
      </Stat>
    </div>
  );
}

export function Client({ mac }: { mac: string }): JSX.Element {
  const history = useSpan<ClientHistory>("GET /clients/{mac}", { mac });
  const names = useAccessPointNames();
  const series = useSpan<Series>("GET /clients/{mac}/kpis/series", { mac });
  const at = ({ serial }: { serial: string }) => <ApLink serial={serial} name={names.of(serial)} />;
  return (
    <Page
      title={history.value?.mac ?? mac}
      back={["Clients", "clients"]}
      about={history.value && (history.value.latest?.ip ?? "Not connected")}
      actions={<RangePicker />}
    >
      <Ready loaded={history}>
        {({ latest, sessions, roams, complete }) => (
          <>
            {latest && <Now client={latest} at={at(latest)} />}
            <Charts loaded={series} specs={CHARTS} />
            {!complete && <p class="alert warn">Its oldest sessions in this range are left out.</p>}
            <div class="columns">
              <Card title="Roaming">
                <Table
                  rows={roams.toSorted((a, b) => b.time.localeCompare(a.time))}
                  step={10}
                  empty="It did not roam in this range."
                  columns={{
                    Time: ({ time }) => localTime(time),
                    From: ({ from }) => at(from),
                    To: ({ to }) => at(to),
                  }}
                />
              </Card>
              <Card title="Sessions">
                <Table
                  rows={sessions.toSorted((a, b) => b.startedAt.localeCompare(a.startedAt))}
                  step={10}
                  empty="It was not connected in this range."
                  columns={{
                    Start: ({ startedAt }) => localTime(startedAt),
                    "Access point": (session) => <Two under={session.ssid}>{at(session)}</Two>,
                    Length: ({ active, startedAt, lastSeenAt }) =>
                      active
                        ? <Status of="online" label="Still on" />
                        : figure((Date.parse(lastSeenAt) - Date.parse(startedAt)) / 60_000, "min"),
                    Down: ({ bytesToClient }) => bytes(bytesToClient),
                  }}
                />
              </Card>
            </div>
            <Whereabouts mac={mac} />
          </>
        )}
      </Ready>
    </Page>
  );
}
