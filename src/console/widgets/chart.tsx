import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { figure } from "../format.ts";
import type { Loaded } from "../live.ts";
import { here, link } from "../router.ts";
import type { Series, Stats } from "../types.ts";
import { Card, Empty, Ready } from "./layout.tsx";

/** These read on light and on dark. */
export const PALETTE = ["#3b82f6", "#f08c1a", "#14a889", "#a86ef0", "#e5568c", "#8a96a8"];
const AXIS = "#7c8899";
const GRID = "#7c889926";
const HEIGHT = 190;

export interface ChartSpec {
  title: string;
  unit?: string;
  /** By label: a metric, and which of its statistics. */
  lines: Record<string, string | [metric: string, statistic: keyof Stats]>;
  divisor?: number;
}

function dataOf({ points }: Series, { lines, divisor = 1 }: ChartSpec): (number | null)[][] {
  const times = points.map(({ time }) => Date.parse(time as string) / 1_000);
  const steps = times.slice(1).map((time, index) => time - times[index]!);
  const stepAt = (index: number): number => steps[index] ?? 0;
  const rows = points.flatMap((point, index) => {
    const values = Object.values(lines).map((line) => {
      const [metric, statistic] = typeof line === "string" ? [line, "avg"] as const : line;
      const value = (point[metric] as Stats | undefined)?.[statistic] ?? null;
      return value === null ? null : value / divisor;
    });
    // No line is drawn across a time without reports.
    const isGap =
      stepAt(index) > Math.max(200, 2.5 * Math.max(stepAt(index - 1), stepAt(index + 1)));
    return [
      [times[index]!, ...values],
      ...isGap ? [[times[index]! + 1, ...values.map(() => null)]] : [],
    ];
  });
  return Array.from(
    { length: Object.keys(lines).length + 1 },
    (_, column) => rows.map((row) => row[column]!),
  );
}

function optionsFor(
  { lines, unit }: ChartSpec,
  width: number,
  span: () => [number, number],
): uPlot.Options {
  const axis = {
    stroke: AXIS,
    grid: { stroke: GRID, width: 1 },
    ticks: { show: false },
    font: "11px system-ui",
  };
  const fromZero = !unit?.startsWith("dB");
  const filled = fromZero && Object.keys(lines).length === 1;
  return {
    width,
    height: HEIGHT,
    padding: [8, 12, 0, 0],
    cursor: { y: false, drag: { setScale: false } },
    scales: {
      x: { range: span },
      y: { range: (_, min, max) => fromZero ? [0, max * 1.1 || 1] : [min - 3, max + 3] },
    },
    axes: [{ ...axis, space: 70, size: 40 }, { ...axis, size: 44 }],
    series: [
      {},
      ...Object.keys(lines).map((label, index): uPlot.Series => ({
        label,
        stroke: PALETTE[index],
        fill: filled ? `${PALETTE[index]}22` : undefined,
        width: 1.75,
        points: { size: 4 },
        value: (_, value) => figure(value, unit),
      })),
    ],
    hooks: {
      setSelect: [(plot) => {
        const { left, width } = plot.select;
        const ends = [left, left + width].map((x) => Math.round(plot.posToVal(x, "x")));
        if (width > 5 && ends[0] !== ends[1]) {
          location.hash = link(here().path, { ...here().query, range: ends.join("-") });
        }
      }],
    },
  };
}

function Plot({ series, spec }: { series: Series; spec: ChartSpec }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const shown = useRef(series);
  shown.current = series;
  const data = dataOf(series, spec);
  const values = data[1]!.filter((value) => value !== null);
  useLayoutEffect(() => {
    const element = box.current!;
    const span = (): [
      number,
      number,
    ] => [Date.parse(shown.current.from) / 1_000, Date.parse(shown.current.to) / 1_000];
    const made = plot.current = new uPlot(
      optionsFor(spec, element.clientWidth, span),
      data as uPlot.AlignedData,
      element,
    );
    const observer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: HEIGHT })
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, []);
  useLayoutEffect(() => plot.current!.setData(data as uPlot.AlignedData), [series]);
  const [least, most, last] = [Math.min(...values), Math.max(...values), values.at(-1)].map((
    value,
  ) => figure(value, spec.unit));
  return (
    <div
      ref={box}
      class="chart"
      role="img"
      aria-label={`${spec.title}: from ${least} to ${most}, last ${last}`}
    />
  );
}

export function Charts(
  { loaded, specs }: { loaded: Loaded<Series>; specs: ChartSpec[] },
): JSX.Element {
  return (
    <div class="columns">
      {specs.map((spec) => (
        <Card key={spec.title} title={spec.title} actions={<span class="muted">{spec.unit}</span>}>
          <div class="chart-room">
            <Ready loaded={loaded}>
              {(series) =>
                dataOf(series, spec)[1]!.some((value) =>
                    value !== null
                  )
                  ? <Plot series={series} spec={spec} />
                  : <Empty>Nothing was measured in this range.</Empty>}
            </Ready>
          </div>
        </Card>
      ))}
    </div>
  );
}

export const LOAD_CHARTS: ChartSpec[] = [
  { title: "Clients", lines: { Clients: "clientCount" } },
  { title: "Throughput", unit: "Mb/s", lines: { Throughput: "totalThroughput" } },
];

export const CLIENT_QUALITY_CHARTS: ChartSpec[] = [
  { title: "Signal to noise", unit: "dB", lines: { Mean: "snr", Worst: ["snr", "min"] } },
  { title: "Link speed", unit: "Mb/s", lines: { Mean: "speed", Worst: ["speed", "min"] } },
];

export const AIR_CHARTS: ChartSpec[] = [
  {
    title: "Channel utilisation",
    unit: "%",
    lines: {
      Busy: "channelUtilization",
      Sending: "txChannelUtilization",
      Receiving: "rxChannelUtilization",
    },
  },
  { title: "Signal and noise floor", unit: "dBm", lines: { Signal: "rssi", Noise: "noiseFloor" } },
];
