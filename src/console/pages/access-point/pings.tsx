import type { JSX } from "preact";
import { figure, words } from "../../format.ts";
import { useApi } from "../../live.ts";
import { here, setQuery } from "../../router.ts";
import type { PingsView, Series } from "../../types.ts";
import { Charts, type ChartSpec } from "../../widgets/chart.tsx";
import { Segments } from "../../widgets/filters.tsx";
import { Card, Ready } from "../../widgets/layout.tsx";
import { RangePicker, useSpan } from "../../widgets/range.tsx";
import { Table } from "../../widgets/table.tsx";
import { Status, Two, When } from "../../widgets/values.tsx";

const GATEWAY = "Own gateway";
const CHARTS: ChartSpec[] = [
  {
    title: "Round trip",
    unit: "ms",
    lines: { Mean: "rtt", Longest: ["rtt", "max"], Jitter: "jitter" },
  },
  { title: "Loss", unit: "%", lines: { Loss: "loss" } },
];

function Rounds(
  { serial, pings: { time, clientExperience: client, underlay, mtuBlackHole, notRunning } }: {
    serial: string;
    pings: PingsView;
  },
): JSX.Element {
  const rows = [...client?.targets ?? [], ...underlay ? [{ target: GATEWAY, ...underlay }] : []];
  const targets = [...new Set([...rows.map(({ target }) => target), GATEWAY])];
  const { target = targets[0]! } = here().query;
  const series = useSpan<Series>("GET /access-points/{serial}/pings/series", {
    serial,
    target: target === GATEWAY ? "" : target,
  });
  return (
    <>
      <Card
        title="Last round"
        actions={time && (
          <span class="muted">
            <When time={time} />
          </span>
        )}
      >
        {client?.leasedAddress && (
          <p class="muted">
            On VLAN {client.vlan} as {client.leasedAddress}, through {client.gateway}.
          </p>
        )}
        {mtuBlackHole && <p class="alert warn">{mtuBlackHole}.</p>}
        <Table
          rows={rows}
          empty={
            <>
              No pings have been reported. They are turned on in the AP's{" "}
              <a href="#/zones">zone</a>.
            </>
          }
          columns={{
            Target: ({ target, address }) => (
              <Two under={address !== target && address}>{target}</Two>
            ),
            Result: ({ failedStep }) => failedStep
              ? <Status of="failed" label={`Failed: ${words(failedStep)}`} />
              : <Status of="ok" />,
            "Full size": ({ fullSize }) =>
              fullSize && (
                <Status
                  of={fullSize.answered ? "ok" : "failed"}
                  label={`${fullSize.bytes} bytes ${fullSize.answered ? "pass" : "are lost"}`}
                />
              ),
            Loss: ({ loss }) => figure(loss, "%"),
            Shortest: ({ rttMin }) => figure(rttMin, "ms"),
            Mean: ({ rttAvg }) => figure(rttAvg, "ms"),
            Longest: ({ rttMax }) => figure(rttMax, "ms"),
            Jitter: ({ jitter }) => figure(jitter, "ms"),
          }}
        />
        {notRunning.length > 0 && (
          <p class="muted">
            Client-experience pings do not run. {notRunning.map(({ reason }) => reason).join(". ")}.
          </p>
        )}
      </Card>
      <div class="toolbar">
        <Segments
          label="Target"
          options={targets.map((name) => [name, name])}
          current={target}
          onPick={(target) => setQuery({ target })}
        />
        <RangePicker />
      </div>
      <Charts loaded={series} specs={CHARTS} />
    </>
  );
}

export function Pings({ serial }: { serial: string }): JSX.Element {
  const loaded = useApi<PingsView>(
    ["time", "network"],
    "GET /access-points/{serial}/pings/latest",
    { serial },
  );
  return <Ready loaded={loaded}>{(pings) => <Rounds serial={serial} pings={pings} />}</Ready>;
}
