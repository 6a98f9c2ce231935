import type { Command } from "commander";
import type { ReleaseView } from "../../app/firmware/releases.ts";
import { versionIn } from "../../domain/firmware/version.ts";
import type { FetchView, FirmwareView } from "../../projections/firmware/views.ts";
import { type ApiClient, path, type Query } from "../api-client.ts";
import { follow, megabytes } from "../follow.ts";
import { downloadImage, uploadImage } from "../image-transfer.ts";
import { type Columns, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

interface Stated {
  model?: string;
  imageVersion?: string;
  sha256?: string;
}

export const IMAGE_HELP = "its id, its file name, or a version that only one has";

const COLUMNS: Columns<FirmwareView> = {
  ID: (image) => image.id,
  MODEL: (image) => image.compatibilities,
  VERSION: (image) => image.version,
  "READ FROM": (image) => image.versionSource,
  SIZE: (image) => megabytes(image.bytes),
  FILE: (image) => image.fileName,
};

const FETCH_COLUMNS: Columns<FetchView> = {
  ID: (fetch) => fetch.id,
  STATUS: (fetch) => fetch.status,
  SIZE: (fetch) => megabytes(fetch.bytes),
  FILE: (fetch) => fetch.fileName,
  REASON: (fetch) => fetch.reason,
};

function asRow(image: FirmwareView): string {
  const advice = "\n\nIts version is unknown. `airledger firmware set-version` states it.";
  return table([image], COLUMNS) + (image.version ? "" : advice);
}

/** Of several images with a version, `model` picks one. */
export async function findImage(
  api: ApiClient,
  given: string,
  model?: string | null,
): Promise<FirmwareView> {
  const { items } = await api.list<FirmwareView>("/firmware");
  const isVersion = /^(v?\d+\.\d+\.\d+(-\w*[\d.]+)*|devel)$/.test(given);
  const matches = items.filter(({ id, fileName, version }) =>
    id === given || fileName === given || (isVersion && version === versionIn(given))
  );
  const fitting = matches.filter(({ compatibilities }) => compatibilities.includes(model ?? ""));
  const [match, ...others] = fitting.length > 0 ? fitting : matches;
  if (!match) throw new Error(`There is no firmware ${JSON.stringify(given)}`);
  if (others.length === 0) return match;
  const ids = [match, ...others].map(({ id, compatibility }) => `${id} (${compatibility})`);
  throw new Error(`Several images match ${JSON.stringify(given)}; give one of ${ids.join(", ")}`);
}

async function untilFetched(api: ApiClient, first: FetchView): Promise<FirmwareView> {
  const { firmwareId, status, reason } = await follow(
    first,
    ({ id }) => api.send("GET", `/firmware-fetches/${id}`),
    ({ status, bytes, totalBytes }) =>
      status === "running"
        ? `${megabytes(bytes)} of ${megabytes(totalBytes) ?? "an unknown size"}`
        : null,
  );
  if (!firmwareId) throw new Error(reason ?? `The fetch was ${status}`);
  return api.send("GET", `/firmware/${firmwareId}`);
}

function stating(command: Command): Command {
  return command.option("--model <model>", "needed if it has no fwtool trailer")
    .option("--image-version <version>", "used if it cannot be read from the image")
    .option("--sha256 <hash>", "refuse it unless it has this hash");
}

function statedFacts({ model, imageVersion, sha256 }: Stated): Record<string, string | undefined> {
  return { compatibility: model, version: imageVersion, sha256 };
}

/** Gives the `firmware` group. */
export function addFirmwareCommands(program: Command): Command {
  const group = program.command("firmware").description("store, assign and install firmware");
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<image>", IMAGE_HELP);
  const routeOf = async ({ api, args }: Remote<unknown>): Promise<string> =>
    `/firmware/${(await findImage(api, args[0])).id}`;

  remote(
    group.command("list").description("list the library").option("--model <model>"),
    ({ api, options }: Remote<Query>) => api.list<FirmwareView>("/firmware", options),
    asTable(COLUMNS),
  );
  remote(forOne("show", "show an image"), ({ api, args }) => findImage(api, args[0]));
  remote(
    stating(group.command("upload").description("upload an image").argument("<file>")),
    ({ api, args, options }: Remote<Stated>) => uploadImage(api, args[0], statedFacts(options)),
    asRow,
  );
  remote(
    stating(
      group.command("fetch").description("have the controller download one").argument(
        "<from>",
        "its URL",
      ),
    ),
    async ({ api, args: [url], options }: Remote<Stated>) =>
      untilFetched(
        api,
        await api.send("POST", "/firmware-fetches", { url, ...statedFacts(options) }),
      ),
    asRow,
  );
  remote(
    group.command("fetches").description("list the fetches").option(
      "--cancel <id>",
      "stop this one first",
    ),
    async ({ api, options: { cancel } }: Remote<{ cancel?: string }>) => {
      if (cancel) await api.send("POST", path`/firmware-fetches/${cancel}/cancel`);
      return api.list<FetchView>("/firmware-fetches");
    },
    asTable(FETCH_COLUMNS),
  );
  remote(
    group.command("catalogue").description("list what the release catalogue offers")
      .option("--train <version>", "such as 4.0.0").option("--model <model>")
      .option(
        "--feature-builds",
        "with release candidates and branches' builds, which are for labs",
      ),
    ({ api, options }: Remote<Query>) => api.list<ReleaseView>("/firmware-catalogue", options),
    asTable<ReleaseView>({
      MODEL: (release) => release.compatibility,
      VERSION: ({ version, featureBuild }) =>
        `${version ?? "unknown"}${featureBuild ? " (feature build)" : ""}`,
      DATE: (release) => release.date,
      STORED: (release) => release.firmwareId !== null,
      IMAGE: (release) => release.image,
    }),
  );
  remote(
    group.command("acquire").description("fetch one of the catalogue's").argument(
      "<name>",
      "its IMAGE there",
    ),
    async ({ api, args: [image] }) =>
      untilFetched(api, await api.send("POST", "/firmware-catalogue/acquire", { image })),
    asRow,
  );
  remote(
    forOne("download", "save an image on this machine").option(
      "--output <file>",
      "(default: its name)",
    ),
    async ({ api, args, options }: Remote<{ output?: string }>) => {
      const image = await findImage(api, args[0]);
      const file = options.output ?? image.fileName;
      await downloadImage(api, image, file);
      return { file };
    },
    ({ file }) => `Saved ${file}.`,
  );
  remote(
    forOne("set-version", "state an image's version").argument("<version>"),
    async (call) =>
      call.api.send<FirmwareView>("PATCH", await routeOf(call), { version: call.args[1] }),
    asRow,
  );
  remote(
    forOne("delete", "delete an image"),
    async (call) => call.api.send("DELETE", await routeOf(call)),
    () => "Deleted.",
  );
  return group;
}
