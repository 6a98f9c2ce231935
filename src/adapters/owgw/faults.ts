// What the error replies of TIP's services mean.
import { GatewayFailure } from "../../app/ports/gateway.ts";
import { MASK } from "../../domain/shared/secret.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Answer } from "./transport.ts";

/** The first few come with status 403, whatever they mean. */
export const CODES = {
  mustChangePassword: 1,
  wrongCredentials: 2,
  invalidToken: 8,
  expiredToken: 9,
  rateLimit: 10,
  securityServiceAway: 13,
  notConnected: 1033,
  busy: 1145,
};

/** With status 400, `ErrorCode` is 400 too, and the real code starts the description. */
export function codeOf({ body: { ErrorCode, ErrorDescription } }: Answer): unknown {
  const [, code] = /^(\d+):/.exec(String(ErrorDescription)) ?? [];
  return ErrorCode === 400 && code ? Number(code) : ErrorCode;
}

export function rejectsToken({ status, body }: Answer): boolean {
  const codes: unknown[] = [CODES.invalidToken, CODES.expiredToken];
  return status === 401 || (status === 403 && codes.includes(body.ErrorCode));
}

/** `secrets` are masked, in case the service quotes the request. */
export function failureOf(answer: Answer, service: string, secrets: string[]): GatewayFailure {
  const { status, body: { ErrorDescription: text }, retryAfterMs } = answer;
  const description = typeof text === "string"
    ? `: ${clipped(secrets.reduce((shown, secret) => shown.replaceAll(secret, MASK), text), 2_000)}`
    : "";
  const passing: unknown[] = [
    CODES.rateLimit,
    CODES.securityServiceAway,
    CODES.notConnected,
    CODES.busy,
  ];
  const isAboutRequest = status >= 400 && status < 500 && ![408, 429].includes(status) &&
    !passing.includes(codeOf(answer)) && !rejectsToken(answer);
  const message = status === 200
    ? `${service} answered with something other than its API's JSON`
    : `${service} answered ${status}${description}`;
  return new GatewayFailure(message, isAboutRequest ? "refused" : "unreachable", retryAfterMs);
}
