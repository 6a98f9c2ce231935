import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call, may, urlOf } from "../../api.ts";
import { BANDS } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { Form } from "../../forms/form.tsx";
import { useLive } from "../../live.ts";
import { useAccessPointNames } from "../../lookups.ts";
import { showDialog } from "../../overlays.tsx";
import { here, setQuery } from "../../router.ts";
import type { FloorPlanView, Heatmap } from "../../types.ts";
import { Filter, Segments } from "../../widgets/filters.tsx";
import { Alert, Card } from "../../widgets/layout.tsx";
import { ApLink } from "../../widgets/values.tsx";
import { Canvas, PLACE, place, type Point } from "./canvas.tsx";
import { Legend, METRICS } from "./heat.tsx";

const MOST_OFFERED = 30;
const MEANS = [["1", "Mean of an hour"], ["24", "Mean of a day"], [
  "168",
  "Mean of a week",
]] as const;

function Unplaced({ plan: { id, image, accessPoints } }: { plan: FloorPlanView }): JSX.Element {
  const [filter, setFilter] = useState("");
  const placed = new Set(accessPoints.map(({ serial }) => serial));
  const offered = useAccessPointNames().options
    .filter(([serial, name]) =>
      !placed.has(serial) && `${name} ${serial}`.toLowerCase().includes(filter.toLowerCase())
    );
  return (
    <Card
      title="Not on this plan"
      actions={
        <input
          type="search"
          aria-label="Filter APs"
          placeholder="Filter"
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      }
    >
      <p class="muted">
        {offered.length > 0
          ? "Drag one onto the plan, or press it to put it in the middle."
          : "No AP is left to place."}
      </p>
      <div class="buttons">
        {offered.slice(0, MOST_OFFERED).map(([serial, name]) => (
          <button
            key={serial}
            type="button"
            draggable
            onDragStart={({ dataTransfer }) =>
              dataTransfer!.setData("application/x-serial", serial)}
            onClick={() =>
              place(id, serial, {
                x: Math.round(image!.width / 2),
                y: Math.round(image!.height / 2),
              })}
          >
            <bdi>{name}</bdi>
          </button>
        ))}
      </div>
    </Card>
  );
}

function askDistance(id: string, from: Point, to: Point): void {
  showDialog(
    "Set the scale",
    <Form
      verb="Save"
      fields={[{
        name: "scale.meters",
        label: "Metres between the two points",
        kind: "number",
        required: true,
      }]}
      submit={async ({ body }) =>
        void await call("PATCH /floor-plans/{id}", { id }, {
          scale: { from, to, ...body.scale as object },
        })}
    />,
  );
}

export function Plan({ plan }: { plan: FloorPlanView }): JSX.Element {
  const { id } = plan;
  const { metric = "rssi", band, hours } = here().query;
  const [selected, setSelected] = useState<string>();
  const [marks, setMarks] = useState<Point[] | null>(null);
  const route = "GET /floor-plans/{id}/heatmap";
  const { value: heatmap, error } = useLive(
    ["time", "floorplans"],
    urlOf(route, { id, metric, band, hours }),
    () => {
      const from = Number(hours) > 0 && Number(hours) < 1e5
        ? new Date(Date.now() - Number(hours) * 3_600_000).toISOString()
        : null;
      return call<Heatmap>(route, { id, metric, band, from });
    },
  );
  const chosen = plan.accessPoints.find(({ serial }) => serial === selected);
  const mark = (point: Point): void => {
    setMarks(marks![0] ? null : [point]);
    if (marks![0]) askDistance(id, marks![0], point);
  };
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Heatmap"
          options={Object.entries(METRICS).map(([name, [label]]) => [name, label])}
          current={metric}
          onPick={(metric) => setQuery({ metric })}
        />
        <Filter name="band" label="Band" any="Every band" options={BANDS} />
        <Filter name="hours" label="Time" any="Now" options={MEANS} />
        {may(PLACE) && (
          <button
            type="button"
            aria-pressed={marks !== null}
            onClick={() => setMarks(marks ? null : [])}
          >
            Mark a distance
          </button>
        )}
      </div>
      <Alert error={error} />
      {(marks || !plan.metersPerPixel) && (
        <p class="alert warn">
          {marks
            ? "Click two points whose distance you know."
            : "Heatmaps need a scale. Mark a distance to set it."}
        </p>
      )}
      <Card>
        <div class="card-head">
          {heatmap && <Legend heatmap={heatmap} />}
          {chosen && (
            <div class="buttons">
              <ApLink {...chosen} />
              <Action
                label="Take off the plan"
                route="DELETE /floor-plans/{id}/access-points/{serial}"
                params={{ id, serial: chosen.serial }}
              />
            </div>
          )}
        </div>
        <div class="plan-room">
          <Canvas {...{ plan, heatmap, selected, marks }} onSelect={setSelected} onMark={mark} />
        </div>
        <small>
          Values are measured at each AP, and interpolated between them. Walls are not modelled.
        </small>
      </Card>
      {may(PLACE) && <Unplaced plan={plan} />}
    </>
  );
}
