import { STATUS_CODES } from "node:http";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { InvalidInput, type Refusal, type RefusalKind } from "../../domain/shared/errors.ts";
import type { FieldError, Problem } from "./schemas.ts";

const STATUS_OF_KIND: Record<RefusalKind, ContentfulStatusCode> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  "not-found": 404,
  conflict: 409,
  stale: 412,
  "too-large": 413,
  "too-frequent": 429,
  unavailable: 503,
};

export function statusOf(refusal: Refusal): ContentfulStatusCode {
  return STATUS_OF_KIND[refusal.kind];
}

export function retryAfterHeader({ details: { retryAfterMs } }: Refusal): Record<string, string> {
  return retryAfterMs ? { "Retry-After": String(Math.ceil(retryAfterMs / 1000)) } : {};
}

/** An RFC 9457 response. */
export function problem(
  status: number,
  detail: string,
  { errors, headers }: { errors?: FieldError[]; headers?: Record<string, string> } = {},
): Response {
  const body: Problem = {
    type: "about:blank",
    title: STATUS_CODES[status]!,
    status,
    detail,
    errors,
  };
  return new Response(JSON.stringify(body), {
    status,
    headers: { "Content-Type": "application/problem+json", ...headers },
  });
}

export function problemFor(refusal: Refusal): Response {
  const { message, details: { field } } = refusal;
  const named = field ? [{ field, message }] : undefined;
  return problem(statusOf(refusal), message, {
    errors: refusal instanceof InvalidInput ? refusal.errors : named,
    headers: {
      ...retryAfterHeader(refusal),
      ...refusal.kind === "unauthenticated" && { "WWW-Authenticate": "Bearer" },
    },
  });
}
