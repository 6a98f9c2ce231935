import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import type { Digest } from "../../app/ports/notifier.ts";
import { openRequest } from "../system/http-client.ts";

export const SEND_TIMEOUT_MS = 10_000;

export interface WebhookTarget {
  url: string;
  ca: string | null;
  signingSecret: string;
}

/** Signed as the Standard Webhooks specification says, so that its libraries can verify it. */
export async function sendWebhook(
  target: WebhookTarget,
  digest: Digest,
  now: number,
): Promise<void> {
  const { url, ca, signingSecret } = target;
  const { id, items: notices, ...about } = digest;
  const seconds = Math.floor(now / 1000);
  const body = JSON.stringify({
    type: "airledger.notices",
    timestamp: new Date(now).toISOString(),
    data: { ...about, notices },
  });
  const key = Buffer.from(signingSecret.replace("whsec_", ""), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${seconds}.${body}`).digest("base64");
  const response = await openRequest(url, {
    method: "POST",
    ca: ca ?? undefined,
    signal: AbortSignal.timeout(SEND_TIMEOUT_MS),
    headers: {
      "Content-Type": "application/json",
      "webhook-id": id,
      "webhook-timestamp": seconds,
      "webhook-signature": `v1,${signature}`,
    },
    body,
  }).catch((error: Error) => {
    throw error.name === "AbortError"
      ? new Error(`No answer in ${SEND_TIMEOUT_MS / 1000} seconds`)
      : error;
  });
  // The body is never read and a redirect never followed, so a channel cannot fetch anything.
  response.on("error", () => {}).destroy();
  const status = response.statusCode!;
  if (status < 200 || status > 299) throw new Error(`The receiver answered ${status}`);
}
