import type { JSX } from "preact";
import { count, figure } from "../../format.ts";
import { useApi } from "../../live.ts";
import type { ScopeKpis, Series } from "../../types.ts";
import { AIR_CHARTS, Charts, CLIENT_QUALITY_CHARTS, LOAD_CHARTS } from "../../widgets/chart.tsx";
import { Page, Ready, Stat } from "../../widgets/layout.tsx";
import { RangePicker, useSpan } from "../../widgets/range.tsx";

const SCOPES = {
  zones: {
    title: "Zones",
    one: "GET /zones/{id}",
    latest: "GET /zones/{id}/kpis/latest",
    series: "GET /zones/{id}/kpis/series",
    more: AIR_CHARTS,
  },
  wlans: {
    title: "WLANs",
    one: "GET /wlans/{id}",
    latest: "GET /wlans/{id}/kpis/latest",
    series: "GET /wlans/{id}/kpis/series",
    more: [],
  },
} as const;

/** The figures of one zone or WLAN. */
export function Scope({ kind, id }: { kind: keyof typeof SCOPES; id: string }): JSX.Element {
  const { title, one, latest, series, more } = SCOPES[kind];
  const name = useApi<{ name: string }>(["network"], one, { id }).value?.name;
  const loaded = useSpan<Series>(series, { id });
  return (
    <Page title={name ?? title} back={[title, kind]} actions={<RangePicker />}>
      <Ready loaded={useApi<ScopeKpis>(["time"], latest, { id })}>
        {(now) => (
          <>
            <div class="stats">
              <Stat label="Clients" detail={`On ${count(now.reportingAccessPoints, "AP")}`}>
                {figure(now.clientCount)}
              </Stat>
              <Stat label="Throughput">{figure(now.totalThroughput, "Mb/s")}</Stat>
              <Stat label="Mean signal">{figure(now.rssi.avg, "dBm")}</Stat>
              <Stat label="Mean SNR">{figure(now.snr.avg, "dB")}</Stat>
            </div>
            <Charts loaded={loaded} specs={[...LOAD_CHARTS, ...CLIENT_QUALITY_CHARTS, ...more]} />
          </>
        )}
      </Ready>
    </Page>
  );
}
