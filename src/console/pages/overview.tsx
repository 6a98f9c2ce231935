import type { JSX } from "preact";
import { bandName, BANDS, count, figure } from "../format.ts";
import { useApi } from "../live.ts";
import { here } from "../router.ts";
import type {
  FleetSummary,
  NoticeView,
  Page as Listed,
  RolloutView,
  Series,
  WorstAccessPoint,
} from "../types.ts";
import { Charts, LOAD_CHARTS } from "../widgets/chart.tsx";
import { Filter } from "../widgets/filters.tsx";
import { Card, Page, Ready, Stat } from "../widgets/layout.tsx";
import { RangePicker, useSpan } from "../widgets/range.tsx";
import { Table } from "../widgets/table.tsx";
import { ApLink, Status, Two } from "../widgets/values.tsx";
import { Checklist } from "./checklist.tsx";
import { Rollouts } from "./firmware/rollouts.tsx";
import { NoticeSubject } from "./notices.tsx";

const SHOWN = 5;
const RANKINGS = new Map([
  ["channelUtilization", ["Utilisation", "%"]],
  ["clientCount", ["Clients", ""]],
  ["snr", ["SNR", "dB"]],
  ["rssi", ["Signal", "dBm"]],
  ["noiseFloor", ["Noise floor", "dBm"]],
  ["packetLoss", ["Packet loss", "%"]],
  ["mcs", ["MCS", ""]],
]);

function WorstRadios(): JSX.Element {
  const { worst = "" } = here().query;
  const metric = RANKINGS.has(worst) ? worst : "channelUtilization";
  const [label, unit] = RANKINGS.get(metric)!;
  const loaded = useApi<Listed<WorstAccessPoint>>(["time"], "GET /kpis/worst-access-points", {
    metric,
    limit: SHOWN,
  });
  return (
    <Card
      title="Worst radios"
      actions={
        <Filter
          name="worst"
          label="Ranked by"
          options={[...RANKINGS].map(([id, [name]]) => [id, name!])}
        />
      }
    >
      <Ready loaded={loaded}>
        {({ items }) => (
          <Table
            rows={items}
            empty="No radio is reporting."
            columns={{
              "Access point": (row) => <ApLink {...row} />,
              Radio: ({ radio }) => `${bandName(radio.radio)}, channel ${figure(radio.channel)}`,
              [label!]: ({ value }) => figure(value, unit),
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

function OpenNotices(): JSX.Element {
  const loaded = useApi<Listed<NoticeView>>(["notices"], "GET /notices", { limit: SHOWN });
  return (
    <Card title="Open notices" actions={<a href="#/notices">See all</a>}>
      <Ready loaded={loaded}>
        {({ items }) => (
          <Table
            rows={items}
            empty="Nothing needs attention."
            columns={{
              Severity: ({ severity }) => <Status of={severity} />,
              Notice: (notice) => (
                <Two under={notice.reason}>
                  <NoticeSubject notice={notice} />
                </Two>
              ),
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

function Totals({ fleet }: { fleet: FleetSummary }): JSX.Element {
  const { accessPoints: { online, listed, approved }, openNotices: { critical = 0, warning = 0 } } =
    fleet;
  return (
    <div class="stats">
      <Stat
        label="Access points online"
        href="#/access-points"
        detail={listed > approved
          ? `${listed - approved} awaiting approval`
          : `${listed - online} offline`}
      >
        {figure(online)} <span class="muted">of {figure(listed)}</span>
      </Stat>
      <Stat
        label="Clients"
        href="#/clients"
        detail={BANDS.map(([band, name]) =>
          `${figure(fleet.clientsByBand[band])} on ${name}`.replaceAll(" ", "\u00a0")
        ).join(
          ", ",
        )}
      >
        {figure(fleet.clientCount)}
      </Stat>
      <Stat
        label="Throughput"
        detail={fleet.channelUtilization !== null &&
          `Channels are ${figure(fleet.channelUtilization, "%")} busy`}
      >
        {figure(fleet.totalThroughput, "Mb/s")}
      </Stat>
      <Stat
        label="Open notices"
        href="#/notices"
        detail={`${critical} critical, ${count(warning, "warning")}`}
      >
        {figure(critical + warning)}
      </Stat>
    </div>
  );
}

export function Overview(): JSX.Element {
  const loaded = useApi<FleetSummary>(["network", "ap", "notices", "time"], "GET /kpis/latest");
  const series = useSpan<Series>("GET /kpis/series", { metrics: "clientCount,totalThroughput" });
  const rollouts = useApi<Listed<RolloutView>>(["firmware"], "GET /rollouts").value?.items
    .filter(({ status }) => status === "running" || status === "halted") ?? [];
  return (
    <Page title="Overview" actions={<RangePicker />}>
      <Ready loaded={loaded}>
        {(fleet) => (
          <>
            <Checklist fleet={fleet} />
            <Totals fleet={fleet} />
            <Charts loaded={series} specs={LOAD_CHARTS} />
            <div class="columns">
              <OpenNotices />
              <WorstRadios />
            </div>
            {rollouts.length > 0 && (
              <Card title="Rollouts under way">
                <Rollouts rows={rollouts} />
              </Card>
            )}
          </>
        )}
      </Ready>
    </Page>
  );
}
