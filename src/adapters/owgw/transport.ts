// One HTTP exchange with one of TIP's services.
import { Buffer } from "node:buffer";
import { Agent } from "node:https";
import { rootCertificates } from "node:tls";
import { type GatewayAccess, GatewayFailure, type Trust } from "../../app/ports/gateway.ts";
import { MAX_FRAME_DEPTH } from "../../app/link/limits.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { isRecord, nestsDeeperThan } from "../../domain/shared/json.ts";
import { openRequest } from "../system/http-client.ts";

const MAX_REPLY_BYTES = 16 * 1024 * 1024;
const TIMEOUT_SECONDS = 10;
const MAX_RETRY_AFTER_SECONDS = 600;

export interface Call {
  method?: "POST" | "DELETE";
  /** After `/api/v1`. */
  path: string;
  body?: object;
  token?: string;
  timeoutSeconds?: number;
  signal: AbortSignal;
}

export interface Answer {
  status: number;
  /** Empty if it is no JSON object. */
  body: Record<string, unknown>;
  isJson: boolean;
  retryAfterMs: number;
}

export function trustedCertificates({ authorities, andPublic }: Trust): string[] {
  const own = authorities().match(/-----BEGIN[^]+?END CERTIFICATE-----/g) ?? [];
  return andPublic ? [...rootCertificates, ...own] : own;
}

const CAUSES: [symptom: RegExp, cause: string][] = [
  [/ECONNREFUSED/, "refuses the connection"],
  [/ENOTFOUND|EAI_AGAIN/, "is a name that does not resolve"],
  [/EHOSTUNREACH|ENETUNREACH/, "cannot be reached"],
  [
    /ALTNAME|NotValidForName/,
    "shows a certificate for another name; give that name (serverName, --server-name)",
  ],
  [/CERT_HAS_EXPIRED|Expired/, "shows a certificate that has expired"],
  [
    /SELF_SIGNED|UNABLE_TO_|UnknownIssuer|CERT_SIGNATURE/,
    "shows a certificate of an unknown CA; give that CA (ca, --server-ca)",
  ],
  [/ECONNRESET|EPIPE/, "hung up"],
];

export function causeOf(error: unknown): string {
  const symptoms = `${(error as { code?: string }).code} ${messageOf(error)}`;
  return CAUSES.find(([symptom]) => symptom.test(symptoms))?.[1] ?? `failed: ${messageOf(error)}`;
}

/** Null unless it is a JSON object within the depth that a frame may have. */
export function parsedObject(text: string): Record<string, unknown> | null {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) && !nestsDeeperThan(value, MAX_FRAME_DEPTH) ? value : null;
  } catch {
    return null;
  }
}

export class Transport {
  readonly #agent = new Agent({ keepAlive: true });

  constructor(private readonly access: Pick<GatewayAccess, "trust" | "serverName">) {}

  async exchange(root: string, call: Call): Promise<Answer> {
    const { timeoutSeconds = TIMEOUT_SECONDS, method } = call;
    const late = AbortSignal.timeout(timeoutSeconds * 1000);
    const signal = AbortSignal.any([call.signal, late]);
    const send = (reuses: boolean) => this.#send(root, { ...call, signal }, reuses);
    try {
      // The server may have closed a kept connection. Only a read can safely be repeated.
      return await (method ? send(false) : send(true).catch((error: unknown) => {
        if (signal.aborted || causeOf(error) !== "hung up") throw error;
        return send(false);
      }));
    } catch (error) {
      if (error instanceof GatewayFailure) throw error;
      const cause = late.aborted ? `gave no answer in ${timeoutSeconds} seconds` : causeOf(error);
      throw new GatewayFailure(`${new URL(root).host} ${cause}`, "unreachable");
    }
  }

  close(): void {
    this.#agent.destroy();
  }

  /** A redirect is never followed: the token would go with it. */
  async #send(root: string, call: Call, reuses: boolean): Promise<Answer> {
    const { method = "GET", path, token, signal } = call;
    const body = call.body && Buffer.from(JSON.stringify(call.body));
    const response = await openRequest(`${root}/api/v1${path}`, {
      method,
      body,
      signal,
      timeout: 0,
      agent: reuses && root.startsWith("https:") && this.#agent,
      ca: trustedCertificates(this.access.trust),
      ...this.access.serverName && { servername: this.access.serverName },
      headers: {
        Accept: "application/json",
        ...token && { Authorization: `Bearer ${token}` },
        ...body && { "Content-Type": "application/json", "Content-Length": body.length },
      },
    });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_REPLY_BYTES) {
        throw new GatewayFailure(`Its reply is larger than ${MAX_REPLY_BYTES} bytes`, "refused");
      }
      chunks.push(chunk);
    }
    const parsed = parsedObject(Buffer.concat(chunks).toString());
    const retryAfter = Number(response.headers["retry-after"]) || 0;
    return {
      status: response.statusCode!,
      body: parsed ?? {},
      isJson: parsed !== null,
      retryAfterMs: Math.min(retryAfter, MAX_RETRY_AFTER_SECONDS) * 1000,
    };
  }
}
