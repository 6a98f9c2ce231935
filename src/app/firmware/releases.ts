import { z } from "zod";
import { invalid } from "../../domain/shared/errors.ts";
import { isFeatureBuild, trainOf } from "../../domain/firmware/version.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { quoted } from "../../domain/shared/text.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Catalogue } from "../ports/firmware.ts";
import type { Services } from "../runtime/services.ts";
import { requestFetch } from "./fetcher.ts";
import { plainFileName } from "./library.ts";

export const ReleaseView = z.object({
  image: z.string().describe("Its name in the catalogue"),
  url: z.string().describe("For a download straight to a PC"),
  compatibility: z.string(),
  version: z.string().nullable(),
  train: z.string(),
  featureBuild: z.boolean().describe("A release candidate or a branch's build, for labs"),
  date: z.string().nullable(),
  bytes: z.int().nullable(),
  firmwareId: z.string().nullable().describe("Set once it is in the library"),
}).meta({ id: "Release" });
export type ReleaseView = z.infer<typeof ReleaseView>;

export interface ReleaseQuery {
  train?: string;
  model?: string;
  featureBuilds: boolean;
}

export async function listReleases(
  { ledger: { models } }: Services,
  catalogue: Catalogue,
  { train, model, featureBuilds }: ReleaseQuery,
): Promise<ReleaseView[]> {
  const releases = await catalogue.releases(settingsOf(models.network).firmwareCatalogueUrl);
  const stored = new Map(models.firmware.images.values().map(({ fileName, id }) => [fileName, id]));
  return releases.filter(({ compatibility }) => !model || compatibility === model).map((
    release,
  ) => ({
    ...release,
    train: trainOf(release.version),
    featureBuild: isFeatureBuild(release.version),
    firmwareId: stored.get(plainFileName(release.image)) ?? null,
  })).filter((release) =>
    (featureBuilds || !release.featureBuild) && (!train || release.train === train)
  );
}

/** Gives the id of the fetch. */
export async function acquire(
  services: Services,
  catalogue: Catalogue,
  image: string,
  origin: Origin,
): Promise<string> {
  const url = settingsOf(services.ledger.models.network).firmwareCatalogueUrl;
  const release = (await catalogue.releases(url)).find((release) => release.image === image);
  if (!release) throw invalid("image", `The catalogue has no image ${quoted(image)}`);
  const version = await catalogue.revisionOf(url, release) ?? undefined;
  const { compatibility } = release;
  return requestFetch(services, release.url, { by: "catalogue", compatibility, version }, origin);
}
