// TIP publishes its builds in an S3 bucket: each image, and beside it a JSON record about it.
import { Buffer } from "node:buffer";
import { XMLParser } from "fast-xml-parser";
import pLimit from "p-limit";
import { z } from "zod";
import type { Clock } from "../../app/ports/clock.ts";
import type { Catalogue, OpenDownload, Release } from "../../app/ports/firmware.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { Compatibility } from "../../domain/firmware/input.ts";
import { versionIn } from "../../domain/firmware/version.ts";
import { decodeText } from "../system/decode-text.ts";

const MAX_PAGE_BYTES = 8 * 1024 * 1024;
const MAX_PAGES = 200;
const MAX_RECORDS_READ = 500;
const MAX_DURATION_MS = 5 * 60_000;
const CACHE_MS = 10 * 60_000;

const Name = z.string().max(300);

const BuildRecord = z.object({
  image: Name,
  revision: Name,
  compatible: Compatibility,
  timestamp: z.coerce.number().min(0).max(1e10).optional().catch(undefined),
});
type BuildRecord = z.infer<typeof BuildRecord>;

const Listing = z.object({
  ListBucketResult: z.object({
    IsTruncated: z.string().optional(),
    NextContinuationToken: z.string().optional(),
    Contents: z.array(z.object({ Key: z.string(), Size: z.coerce.number().int().optional() }))
      .default([]),
  }),
});

/**
 * Date, model, tag or branch, and commit. It spares reading a record for each of thousands. A tag
 * has a dot, which tells it from the `-v4` that ends some models.
 */
const BUILD_NAME =
  /^(\d{4})(\d\d)(\d\d)-(\w[\w.+-]*?)-(v\d+\.\d[\w.-]*|main|next|(?:staging|release)-.*)-[\da-f]{7,}-upgrade\.bin$/;

function unreadable(url: string): Refusal {
  return new Refusal("conflict", `${url} is neither an S3 listing nor a JSON list of builds`);
}

function urlOf(image: string, base: string): string {
  return new URL(`./${image.split("/").map(encodeURIComponent).join("/")}`, base).href;
}

function fromRecord(
  { image, revision, compatible, timestamp }: BuildRecord,
  base: string,
): Release {
  const date = timestamp ? new Date(timestamp * 1000).toISOString().slice(0, 10) : null;
  const version = versionIn(revision);
  return { image, url: urlOf(image, base), compatibility: compatible, version, date, bytes: null };
}

function fromName(image: string, base: string): Release | null {
  const [, year, month, day, compatibility, ref = ""] = BUILD_NAME.exec(image.split("/").at(-1)!) ??
    [];
  if (!compatibility) return null;
  const version = ref.startsWith("v") ? versionIn(ref) : "devel";
  const date = `${year}-${month}-${day}`;
  return { image, url: urlOf(image, base), compatibility, version, date, bytes: null };
}

export function releaseCatalogue(open: OpenDownload, clock: Clock): Catalogue {
  const xml = new XMLParser({ parseTagValue: false, isArray: (name) => name === "Contents" });
  let cached: { url: string; until: number; releases: Promise<Release[]> } | undefined;

  async function text(url: string, signal: AbortSignal): Promise<string> {
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of (await open(url, signal)).content) {
      if ((bytes += chunk.length) > MAX_PAGE_BYTES) throw unreadable(url);
      chunks.push(chunk);
    }
    return decodeText(Buffer.concat(chunks), url).trim();
  }

  function recordsIn(json: string): BuildRecord[] {
    return [JSON.parse(json)].flat().flatMap((item) => BuildRecord.safeParse(item).data ?? []);
  }

  function recordOf(imageUrl: string, signal: AbortSignal): Promise<BuildRecord | undefined> {
    return text(imageUrl.replace(/-upgrade\.bin$/, ".json"), signal)
      .then((json) => recordsIn(json)[0]).catch(() => undefined);
  }

  async function imagesInBucket(
    base: string,
    signal: AbortSignal,
  ): Promise<Map<string, number | null>> {
    const images = new Map<string, number | null>();
    const url = new URL("?list-type=2", base);
    for (let page = 0; page < MAX_PAGES; page++) {
      const body = await text(url.href, signal);
      const parsed = await Promise.try(() => Listing.parse(xml.parse(body))).catch(() => {
        throw unreadable(base);
      });
      const { Contents, IsTruncated, NextContinuationToken } = parsed.ListBucketResult;
      for (const { Key, Size = null } of Contents) {
        if (Key.endsWith("-upgrade.bin") && Name.safeParse(Key).success) images.set(Key, Size);
      }
      if (IsTruncated !== "true" || !NextContinuationToken) return images;
      url.searchParams.set("continuation-token", NextContinuationToken);
    }
    throw new Refusal("conflict", `${base} has more than ${MAX_PAGES} pages`);
  }

  async function read(url: string): Promise<Release[]> {
    const signal = AbortSignal.timeout(MAX_DURATION_MS);
    if (url.endsWith(".json")) {
      const json = await text(url, signal);
      const records = await Promise.try(() => recordsIn(json)).catch(() => []);
      if (records.length === 0 && json !== "[]") throw unreadable(url);
      return records.map((record) => fromRecord(record, url));
    }
    const base = url.replace(/\/?$/, "/");
    let recordsRead = 0;
    const releases = await pLimit(8).map(
      await imagesInBucket(base, signal),
      async ([image, bytes]) => {
        const named = fromName(image, base);
        if (named || recordsRead++ >= MAX_RECORDS_READ) return named ? { ...named, bytes } : [];
        const record = await recordOf(urlOf(image, base), signal);
        return record ? { ...fromRecord({ ...record, image }, base), bytes } : [];
      },
    );
    return releases.flat();
  }

  return {
    releases(url) {
      if (cached?.url === url && cached.until > clock.now()) return cached.releases;
      const entry = cached = { url, until: clock.now() + CACHE_MS, releases: read(url) };
      entry.releases.catch(() => entry.until = 0);
      return entry.releases;
    },
    async revisionOf(url, release) {
      const signal = AbortSignal.timeout(30_000);
      const record = url.endsWith(".json")
        ? await text(url, signal).then(recordsIn).then((all) =>
          all.find(({ image }) => image === release.image)
        )
        : await recordOf(release.url, signal);
      return record?.revision ?? null;
    },
  };
}
