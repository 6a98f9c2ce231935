import * as http from "node:http";
import * as https from "node:https";
import { text } from "node:stream/consumers";

const TIMEOUT_MS = 60_000;

export interface HttpRequest extends https.RequestOptions {
  body?: string;
}

export interface HttpResponse {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: string;
}

/** Used in place of `fetch`, which has no standard way to take a CA or a client certificate. */
export function httpRequest(
  url: string,
  { body, ...options }: HttpRequest = {},
): Promise<HttpResponse> {
  const { request } = url.startsWith("https:") ? https : http;
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, timeout: TIMEOUT_MS, ...options }, (response) => {
      const { statusCode: status = 0, headers } = response;
      text(response).then((body) => resolve({ status, headers, body }), reject);
    });
    outgoing.on("timeout", () => outgoing.destroy(new Error(`no answer in ${TIMEOUT_MS} ms`)));
    outgoing.on("error", reject);
    outgoing.end(body);
  });
}
