// A plan with its APs, which are dragged, or moved with the arrow keys.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { call, may, urlOf } from "../../api.ts";
import { figure, nameOf } from "../../format.ts";
import { refreshAll } from "../../live.ts";
import { toast } from "../../overlays.tsx";
import type { FloorPlanView, Heatmap } from "../../types.ts";
import { colourOf, Heat, unitOf } from "./heat.tsx";

export const PLACE = "PUT /floor-plans/{id}/access-points/{serial}";
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export interface Point {
  x: number;
  y: number;
}

interface CanvasProps {
  plan: FloorPlanView;
  heatmap?: Heatmap;
  selected?: string;
  onSelect(serial: string): void;
  /** Set while a distance is being marked. */
  marks: Point[] | null;
  onMark(point: Point): void;
}

export function place(id: string, serial: string, point: Point): Promise<void> {
  return call(PLACE, { id, serial }, point).then(
    () => {},
    ({ message }: Error) => toast(message, true),
  ).then(refreshAll);
}

export function Canvas(
  { plan, heatmap, selected, onSelect, marks, onMark }: CanvasProps,
): JSX.Element {
  const { id, image } = plan;
  const box = useRef<HTMLDivElement>(null);
  const { width, height, bytes } = image!;
  const [moved, setMoved] = useState<Point & { serial: string; saved?: boolean } | null>(null);
  useEffect(() => setMoved((one) => one?.saved ? null : one), [plan]);

  const within = (x: number, y: number): Point => ({
    x: Math.round(Math.min(width, Math.max(0, x))),
    y: Math.round(Math.min(height, Math.max(0, y))),
  });
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const shown = box.current!.getBoundingClientRect();
    return within(
      (clientX - shown.left) / shown.width * width,
      (clientY - shown.top) / shown.height * height,
    );
  };
  const at = ({ x, y }: Point) => ({ left: `${100 * x / width}%`, top: `${100 * y / height}%` });
  const save = (): void => {
    if (!moved || moved.saved) return;
    setMoved({ ...moved, saved: true });
    void place(id, moved.serial, { x: moved.x, y: moved.y });
  };
  const handlers = (serial: string, { x, y }: Point) => ({
    onPointerDown: ({ currentTarget, pointerId }: PointerEvent) =>
      (currentTarget as Element).setPointerCapture(pointerId),
    onPointerMove(event: PointerEvent): void {
      if ((event.currentTarget as Element).hasPointerCapture(event.pointerId)) {
        setMoved({ serial, ...pointOf(event) });
      }
    },
    onKeyDown(event: KeyboardEvent): void {
      const [right, down] = ARROWS[event.key] ?? [];
      if (right === undefined) return;
      event.preventDefault();
      setMoved({
        serial,
        ...within(x + right * Math.ceil(width / 100), y + down! * Math.ceil(width / 100)),
      });
    },
    onPointerUp: save,
    onKeyUp: save,
  });

  return (
    <div
      ref={box}
      class={marks ? "plan marking" : "plan"}
      style={{ aspectRatio: `${width} / ${height}` }}
      onClick={(event) => marks && onMark(pointOf(event))}
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        const serial = event.dataTransfer!.getData("application/x-serial");
        if (serial) void place(id, serial, pointOf(event));
      }}
    >
      <img
        src={`${urlOf("GET /floor-plans/{id}/image", { id })}#${bytes}`}
        key={bytes}
        alt={`Plan of ${plan.name}`}
        draggable={false}
      />
      {heatmap?.grid && <Heat heatmap={heatmap} width={width} height={height} />}
      {marks?.map((mark, index) => <span key={index} class="mark" style={at(mark)} />)}
      {plan.accessPoints.map((ap) => {
        const point = moved?.serial === ap.serial ? moved : ap;
        const value = heatmap?.points.find(({ serial }) => serial === ap.serial)?.value ?? null;
        return (
          <button
            key={ap.serial}
            type="button"
            class="pin"
            style={at(point)}
            aria-pressed={selected === ap.serial}
            onClick={() => onSelect(ap.serial)}
            {...may(PLACE) && handlers(ap.serial, point)}
          >
            <i style={{ background: value === null ? "" : colourOf(heatmap!, value) }} />
            <span>
              <bdi>{nameOf(ap)}</bdi> <b>{heatmap && figure(value, unitOf(heatmap))}</b>
            </span>
          </button>
        );
      })}
    </div>
  );
}
