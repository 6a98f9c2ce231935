import { unescape } from "node:querystring";
import { FETCH_EVENTS } from "../../domain/firmware/events.ts";
import { isOfType } from "../../domain/catalogue.ts";
import { isAddress, isLinkLocal } from "../../domain/shared/addresses.ts";
import { invalid, messageOf, Refusal } from "../../domain/shared/errors.ts";
import type { FirmwareCommand } from "../../domain/firmware/decider.ts";
import type { Claims } from "../../domain/firmware/model.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Origin } from "../runtime/origin.ts";
import { MAX_IMAGE_BYTES, type OpenDownload, type ReceiveImage } from "../ports/firmware.ts";
import { newId } from "../runtime/random.ts";
import { Jobs } from "../runtime/jobs.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { addImage, plainFileName } from "./library.ts";

/** Progress is recorded in tenths, or in these steps where that is less often. */
const PROGRESS_BYTES = 1024 * 1024;

type News = Extract<FirmwareCommand, { type: "NoteFetch" }>["news"];

export async function requestFetch(
  { ledger, sealer }: Services,
  url: string,
  claims: Claims,
  origin: Origin,
): Promise<string> {
  const { origin: site, pathname, hostname } = new URL(url);
  const host = hostname.replace(/^\[|\]$/g, "");
  // A name is checked when it is resolved.
  if (isAddress(host) && isLinkLocal(host)) throw invalid("url", `${host} is a link-local address`);
  const fileName = plainFileName(unescape(pathname));
  const request = { id: newId(), url: await sealer.seal(url), origin: site, fileName, claims };
  await ledger.execute("firmware", { type: "RequestFetch", request }, origin);
  return request.id;
}

export async function cancelFetch({ ledger }: Services, id: string, origin: Origin): Promise<void> {
  const data = { id, status: "cancelled", reason: null, firmwareId: null } as const;
  await ledger.execute("firmware", {
    type: "NoteFetch",
    news: { type: "FirmwareFetchEnded", data },
  }, origin);
}

/** Under the lease: downloads the images asked for. One that was cut short starts again. */
export function fetcher(services: Services, open: OpenDownload, receive: ReceiveImage): Reactor {
  const { ledger, sealer } = services;
  const { fetches } = ledger.models.firmware;

  async function download(id: string, signal: AbortSignal, origin: Origin): Promise<string> {
    const { url, fileName, claims } = fetches.get(id)!;
    const { content, totalBytes } = await open(await sealer.unseal(url), signal);
    const step = Math.max(PROGRESS_BYTES, (totalBytes ?? MAX_IMAGE_BYTES / 5) / 10);
    const progress = (bytes: number) =>
      note({ type: "FirmwareFetchProgressed", data: { id, bytes, totalBytes } }, origin);
    async function* counted(): AsyncIterable<Uint8Array> {
      let bytes = 0;
      let told = 0;
      await progress(0);
      for await (const chunk of content) {
        yield chunk;
        if ((bytes += chunk.length) - told >= step) await progress(told = bytes);
      }
      await progress(bytes);
    }
    await using received = await receive(counted());
    signal.throwIfAborted();
    return await addImage(services, received, fileName, claims, origin);
  }

  async function note(news: News, origin: Origin): Promise<void> {
    await ledger.execute("firmware", { type: "NoteFetch", news }, origin);
  }

  const jobs = new Jobs(services, {
    name: "firmware-fetch",
    atOnce: 2,
    runningUnder: (id) => fetches.get(id)?.status === "running" ? id : undefined,
    async run(id, signal, cause) {
      const origin = systemOrigin(services, cause);
      const ending = new AbortController();
      const result = await download(id, AbortSignal.any([signal, ending.signal]), origin).then(
        (firmwareId) => ({ status: "done", reason: null, firmwareId } as const),
        (error: unknown) => {
          if (signal.aborted || (error instanceof Refusal && error.kind === "unavailable")) {
            throw error;
          }
          return {
            status: "failed",
            reason: clipped(messageOf(error), 400),
            firmwareId: null,
          } as const;
        },
      ).finally(() => ending.abort());
      await note({ type: "FirmwareFetchEnded", data: { id, ...result } }, origin);
    },
  });

  for (const id of fetches.keys()) jobs.check(id);
  return {
    onEvent(event) {
      if (isOfType(event, FETCH_EVENTS)) jobs.check(event.data.id, event);
    },
    stop: () => jobs.stop(),
  };
}
