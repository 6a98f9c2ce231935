import type { JSX } from "preact";
import { call, type Params, type Route, urlOf } from "../api.ts";
import { localTime } from "../format.ts";
import { type Loaded, useLive } from "../live.ts";
import { here, setQuery } from "../router.ts";
import { Segments } from "./filters.tsx";

const HOURS = new Map([["1h", 1], ["3h", 3], ["24h", 24], ["7d", 168], ["30d", 720], [
  "1y",
  8_760,
]]);

/** `range` is a preset, or two times in seconds, as dragging across a chart leaves. */
export function chosenSpan(): { range: string; from: string; to?: string } {
  const { range = "" } = here().query;
  const [, start, end] = /^(\d{1,10})-(\d{1,10})$/.exec(range) ?? [];
  const iso = (time: number): string => new Date(time).toISOString();
  if (+start! < +end!) return { range, from: iso(+start! * 1_000), to: iso(+end! * 1_000) };
  const preset = HOURS.has(range) ? range : "24h";
  return { range: preset, from: iso(Date.now() - HOURS.get(preset)! * 3_600_000) };
}

export function RangePicker(): JSX.Element {
  const { range, from, to } = chosenSpan();
  return (
    <>
      <Segments
        label="Range"
        options={[...HOURS.keys()].map((name) => [name, name])}
        current={range}
        onPick={(range) => setQuery({ range })}
      />
      {to && <span class="muted">{localTime(from)} to {localTime(to)}</span>}
    </>
  );
}

/** Loads what takes `from` and `to`, for the chosen range. */
export function useSpan<Value>(route: Route, params?: Params): Loaded<Value> {
  return useLive(["time"], `${urlOf(route, params)} ${chosenSpan().range}`, () => {
    const { from, to } = chosenSpan();
    return call<Value>(route, { ...params, from, to });
  });
}
