import { type Command, Option } from "commander";
import { readBytes } from "../../adapters/system/text-file.ts";
import { BANDS } from "../../domain/shared/band.ts";
import {
  type FloorPlanView,
  type Heatmap,
  HeatmapMetric,
} from "../../projections/floor-plans/views.ts";
import { type ApiClient, path, type Query, withQuery } from "../api-client.ts";
import { decimal } from "../flags.ts";
import { brief } from "../kpi-output.ts";
import { type Columns, table } from "../output.ts";
import { spanFlags, withSpan } from "../range-flags.ts";
import { asTable, type Remote, remote, someChange } from "../remote.ts";

interface PlanOptions {
  name?: string;
  image?: string;
  widthMeters?: number;
}

const COLUMNS: Columns<FloorPlanView> = {
  ID: (plan) => plan.id,
  NAME: (plan) => plan.name,
  PIXELS: ({ image }) => image && `${image.width} x ${image.height}`,
  "METRES WIDE": ({ image, metersPerPixel }) =>
    image && metersPerPixel && brief(image.width * metersPerPixel),
  APS: (plan) => plan.accessPoints.length,
};

const PLACE_COLUMNS: Columns<FloorPlanView["accessPoints"][number]> = {
  AP: (placed) => placed.serial,
  NAME: (placed) => placed.name,
  X: (placed) => brief(placed.x),
  Y: (placed) => brief(placed.y),
};

function planText(plan: FloorPlanView): string {
  const placed = plan.accessPoints.length > 0 ? [table(plan.accessPoints, PLACE_COLUMNS)] : [];
  return [table([plan], COLUMNS), ...placed].join("\n\n");
}

async function edit(
  api: ApiClient,
  route: string,
  { name, image, widthMeters }: PlanOptions,
): Promise<FloorPlanView> {
  const plan = image
    ? await api.send<FloorPlanView>("PUT", `${route}/image`, readBytes(image), {
      contentType: "application/octet-stream",
    })
    : await api.send<FloorPlanView>("GET", route);
  const metersPerPixel = widthMeters === undefined
    ? undefined
    : widthMeters / (plan.image?.width ?? 1);
  return api.send("PATCH", route, { name, metersPerPixel });
}

function planFlags(command: Command): Command {
  return command.option("--name <name>").option("--image <file>", "PNG, JPEG or WebP")
    .option("--width-meters <metres>", "the real width of the whole image", decimal);
}

export function addFloorPlanCommands(program: Command): void {
  const group = program.command("floor-plan").description(
    "place APs on floor plans, and get heatmaps",
  );
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<plan>", "its name or id");
  const routeOf = async ({ api, args }: Remote<unknown>): Promise<string> =>
    `/floor-plans/${await api.idOf("/floor-plans", "floor plan", args[0])}`;
  const placeOf = async (call: Remote<unknown>): Promise<string> =>
    await routeOf(call) + path`/access-points/${call.args[1]!}`;

  remote(
    group.command("list").description("list them"),
    ({ api }) => api.list<FloorPlanView>("/floor-plans"),
    asTable(COLUMNS),
  );
  remote(
    forOne("show", "show one"),
    async (call) => call.api.send<FloorPlanView>("GET", await routeOf(call)),
    planText,
  );
  remote(
    planFlags(group.command("create").description("create one")),
    async ({ api, options }: Remote<PlanOptions>) => {
      const route = `/floor-plans/${
        (await api.send<FloorPlanView>("POST", "/floor-plans", { name: options.name })).id
      }`;
      return edit(api, route, options).catch(async (error: unknown) => {
        await api.send("DELETE", route);
        throw error;
      });
    },
    planText,
  );
  remote(
    planFlags(forOne("update", "change its name, image or scale")),
    async (call: Remote<PlanOptions>) =>
      edit(call.api, await routeOf(call), someChange(call.options)),
    planText,
  );
  remote(
    forOne("delete", "delete one"),
    async (call) => call.api.send("DELETE", await routeOf(call)),
    () => "Deleted.",
  );
  remote(
    forOne("place", "put an AP at a point, in pixels from the top left").argument("<mac>").argument(
      "<x>",
      "",
      decimal,
    ).argument("<y>", "", decimal),
    async (call) => {
      const [x, y] = call.args.slice(2).map(Number);
      return call.api.send<FloorPlanView>("PUT", await placeOf(call), { x, y });
    },
    planText,
  );
  remote(
    forOne("unplace", "take an AP off it").argument("<mac>"),
    async (call) => call.api.send("DELETE", await placeOf(call)),
    () => "Removed.",
  );
  remote(
    spanFlags(forOne("heatmap", "show a figure at each AP; --json has the grid too"))
      .addOption(
        new Option("--metric <name>").choices(HeatmapMetric.options).default("clientCount"),
      )
      .addOption(new Option("--band <band>").choices(BANDS)),
    async (call: Remote<Query>) =>
      call.api.send<Heatmap>(
        "GET",
        withQuery(`${await routeOf(call)}/heatmap`, withSpan(call.options)),
      ),
    ({ points, metric, unit }) =>
      table(points, { ...PLACE_COLUMNS, [`${metric} (${unit})`]: ({ value }) => brief(value) }),
  );
}
