import type { TLSSocket } from "node:tls";
import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import type { Caller } from "../../app/access/credentials.ts";
import { SESSION_LIFETIME_MS } from "../../app/access/sign-in.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { NodeEnv } from "../hono/request.ts";

export const SESSION_COOKIE = "airledger_session";

export type Identify = (secret: string) => Caller | null;

function presentedSecret(c: Context<NodeEnv>): string | undefined {
  const header = c.req.header("Authorization");
  if (header !== undefined) return /^Bearer +(.+)$/i.exec(header)?.[1];
  const cookie = getCookie(c, SESSION_COOKIE);
  // SameSite does not separate ports or subdomains. No other origin can add this header.
  const reads = c.req.method === "GET" || c.req.method === "HEAD";
  if (cookie && !reads && !c.req.header("X-Requested-With")) {
    throw new Refusal("forbidden", "A change made with a cookie needs an X-Requested-With header");
  }
  return cookie;
}

export function authenticate(c: Context<NodeEnv>, identify: Identify): Caller {
  const secret = presentedSecret(c);
  const caller = secret ? identify(secret) : null;
  if (caller) return caller;
  throw new Refusal(
    "unauthenticated",
    secret
      ? "The token or session is wrong, expired or revoked"
      : "Sign in, or send Authorization: Bearer <token>",
  );
}

export function setSessionCookie(c: Context<NodeEnv>, secret: string): void {
  const { encrypted } = c.env.incoming.socket as Partial<TLSSocket>;
  setCookie(c, SESSION_COOKIE, secret, {
    httpOnly: true,
    sameSite: "Strict",
    secure: encrypted || c.req.header("X-Forwarded-Proto") === "https",
    maxAge: SESSION_LIFETIME_MS / 1000,
  });
}

export function clearSessionCookie(c: Context<NodeEnv>): void {
  deleteCookie(c, SESSION_COOKIE);
}
