import { lookup } from "node:dns/promises";
import type { IncomingMessage } from "node:http";
import { type Download, MAX_IMAGE_BYTES } from "../../app/ports/firmware.ts";
import { isLinkLocal } from "../../domain/shared/addresses.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { openRequest } from "../system/http-client.ts";

const MAX_REDIRECTS = 5;
const MAX_DURATION_MS = 60 * 60_000;

function failure({ origin }: URL, cause: string): Refusal {
  return new Refusal("conflict", `Cannot download from ${origin}: ${cause}`);
}

/** Connects to the very addresses that were checked, so a name cannot change its answer between. */
async function request(url: URL, signal: AbortSignal): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol)) throw new Error("it is not an http or https URL");
  const addresses = await lookup(url.hostname.replace(/^\[|\]$/g, ""), { all: true });
  const barred = addresses.find(({ address }) => isLinkLocal(address));
  if (barred) throw new Error(`${barred.address} is a link-local address`);
  const [first] = addresses;
  return openRequest(url.href, {
    signal,
    headers: { "User-Agent": "airledger" },
    lookup: (_, { all }, done) =>
      all ? done(null, addresses) : done(null, first!.address, first!.family),
  });
}

async function* whole(url: URL, response: IncomingMessage): AsyncIterable<Uint8Array> {
  try {
    yield* response;
  } catch (error) {
    throw failure(url, `the download broke off (${messageOf(error)})`);
  }
}

export async function openDownload(address: string, stop: AbortSignal): Promise<Download> {
  const signal = AbortSignal.any([stop, AbortSignal.timeout(MAX_DURATION_MS)]);
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await request(url, signal).catch((error: unknown) => {
      throw failure(url, messageOf(error));
    });
    response.on("error", () => {});
    const { statusCode = 0, headers: { location = "", "content-length": length } } = response;
    const totalBytes = length === undefined ? null : Number(length);
    const tooLarge = (totalBytes ?? 0) > MAX_IMAGE_BYTES;
    if (statusCode === 200 && !tooLarge) return { content: whole(url, response), totalBytes };
    response.destroy();
    if (statusCode === 200) {
      throw failure(url, `it is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
    }
    const next = statusCode >= 300 && statusCode < 400 && location && URL.parse(location, url);
    if (!next) throw failure(url, `it answered ${statusCode}`);
    if (url.protocol === "https:" && next.protocol !== "https:") {
      throw failure(url, "it redirects away from https");
    }
    url = next;
  }
  throw failure(url, `more than ${MAX_REDIRECTS} redirects`);
}
