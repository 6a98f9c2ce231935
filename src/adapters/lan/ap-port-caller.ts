import type { CallApPort } from "../../app/ports/self-test.ts";
import { clipped } from "../../domain/shared/text.ts";
import { httpRequest } from "../system/http-client.ts";

const TIMEOUT_MS = 5_000;

export function apPortCaller(endpoint: string): CallApPort {
  return async (path, { ca, client }, address) => {
    const url = new URL(`https://${endpoint}${path}`);
    const named = { servername: url.hostname, headers: { host: endpoint } };
    if (address) url.hostname = address.includes(":") ? `[${address}]` : address;
    const { status, body } = await httpRequest(url.href, {
      ...address && named,
      ca,
      ...client && { cert: client.certificate, key: client.privateKey },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: Error) => {
      throw error.name === "AbortError"
        ? new Error(`no answer in ${TIMEOUT_MS / 1000} seconds`)
        : error;
    });
    if (status === 200) return body;
    throw new Error(`it answered ${status}: ${clipped(body.trim())}`);
  };
}
