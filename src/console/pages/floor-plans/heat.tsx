import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { figure } from "../../format.ts";
import type { Heatmap } from "../../types.ts";

type Metric = Heatmap["metric"];

/** The values at the good and the bad end of the colours, so that plans can be compared. */
export const METRICS: Record<Metric, [label: string, good: number, bad: number]> = {
  rssi: ["Signal", -50, -80],
  snr: ["SNR", 45, 15],
  channelUtilization: ["Utilisation", 0, 90],
  clientCount: ["Clients", 0, 20],
  noiseFloor: ["Noise floor", -100, -80],
};

/** Blue to yellow to red, which colour-blind readers can tell apart. */
const STOPS = [[44, 123, 182], [171, 217, 233], [255, 236, 140], [253, 160, 80], [215, 25, 28]];

/** A crowded hall stretches the scale. */
function endsOf({ metric, max }: Heatmap): [good: number, bad: number] {
  const [, good, bad] = METRICS[metric];
  return [good, metric === "clientCount" ? Math.max(bad, max ?? 0) : bad];
}

export function colourOf(heatmap: Heatmap, value: number): string {
  const [good, bad] = endsOf(heatmap);
  const at = Math.min(1, Math.max(0, (value - good) / (bad - good))) * (STOPS.length - 1);
  const from = STOPS[Math.floor(at)]!;
  const to = STOPS[Math.ceil(at)]!;
  return `rgb(${
    from.map((part, index) => Math.round(part + (to[index]! - part) * (at % 1))).join(" ")
  })`;
}

export function unitOf({ metric, unit }: Heatmap): string {
  return metric === "clientCount" ? "" : unit;
}

export function Legend({ heatmap }: { heatmap: Heatmap }): JSX.Element {
  const [good, bad] = endsOf(heatmap);
  return (
    <div class="legend" role="group" aria-label="Legend">
      {figure(good, unitOf(heatmap))}
      <span
        style={{
          background: `linear-gradient(90deg, ${STOPS.map((stop) => `rgb(${stop.join(" ")})`)})`,
        }}
      />
      {figure(bad, unitOf(heatmap))}
    </div>
  );
}

/** A pixel for each cell, which the browser stretches smoothly over the plan. */
export function Heat(
  { heatmap, width, height }: { heatmap: Heatmap; width: number; height: number },
): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { rows, cellPixels } = heatmap.grid!;
  const columns = rows[0]?.length ?? 0;
  useLayoutEffect(() => {
    const context = canvas.current!.getContext("2d")!;
    context.clearRect(0, 0, columns, rows.length);
    rows.forEach((row, y) =>
      row.forEach((value, x) => {
        if (value === null) return;
        context.fillStyle = colourOf(heatmap, value);
        context.fillRect(x, y, 1, 1);
      })
    );
  }, [heatmap]);
  const size = {
    width: `${100 * columns * cellPixels / width}%`,
    height: `${100 * rows.length * cellPixels / height}%`,
  };
  return (
    <div class="heat">
      <canvas ref={canvas} width={columns} height={rows.length} style={size} />
    </div>
  );
}
