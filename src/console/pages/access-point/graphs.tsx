import type { JSX } from "preact";
import { bandName } from "../../format.ts";
import { useApi } from "../../live.ts";
import { here, setQuery } from "../../router.ts";
import type { AccessPointKpis, Series } from "../../types.ts";
import { AIR_CHARTS, Charts, CLIENT_QUALITY_CHARTS, LOAD_CHARTS } from "../../widgets/chart.tsx";
import { Segments } from "../../widgets/filters.tsx";
import { RangePicker, useSpan } from "../../widgets/range.tsx";

export function Graphs({ serial }: { serial: string }): JSX.Element {
  const { radio = "" } = here().query;
  const radios =
    useApi<AccessPointKpis>(["time"], "GET /access-points/{serial}/kpis/latest", { serial }).value
      ?.radios ?? [];
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Radio"
          options={[
            ["", "All radios"],
            ...radios.map(({ radio }) => [radio, bandName(radio)] as const),
          ]}
          current={radio}
          onPick={(radio) => setQuery({ radio })}
        />
        <RangePicker />
      </div>
      <Charts
        loaded={useSpan<Series>("GET /access-points/{serial}/kpis/series", { serial, radio })}
        specs={[...LOAD_CHARTS, ...AIR_CHARTS, ...CLIENT_QUALITY_CHARTS]}
      />
    </>
  );
}
