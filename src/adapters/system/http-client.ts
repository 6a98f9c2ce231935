import * as http from "node:http";
import * as https from "node:https";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";

const TIMEOUT_MS = 60_000;

export interface HttpRequest extends https.RequestOptions {
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
}

export interface HttpResponse {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: string;
}

/** Used in place of `fetch`, which has no standard way to take a CA or a client certificate. */
export function openRequest(
  url: string,
  { body, ...options }: HttpRequest = {},
): Promise<http.IncomingMessage> {
  const { request } = url.startsWith("https:") ? https : http;
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, timeout: TIMEOUT_MS, ...options }, resolve);
    outgoing.on("timeout", () => outgoing.destroy(new Error(`no answer in ${TIMEOUT_MS} ms`)));
    outgoing.on("error", reject);
    if (typeof body === "object" && Symbol.asyncIterator in body) {
      pipeline(body, outgoing).catch(reject);
    } else outgoing.end(body);
  });
}

export async function httpRequest(url: string, request?: HttpRequest): Promise<HttpResponse> {
  const response = await openRequest(url, request);
  return {
    status: response.statusCode ?? 0,
    headers: response.headers,
    body: await text(response),
  };
}
