import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import type { AddressInfo } from "node:net";
import type { SecureContextOptions } from "node:tls";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import type { Clock } from "../../app/ports/clock.ts";
import { finishesWithin } from "../../app/runtime/timing.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { takePlainHttpToo } from "./plain-beside-tls.ts";
import { problem } from "./problems.ts";
import type { NodeEnv } from "../hono/request.ts";
import { passPausesToTcp } from "../deno-workarounds/tls-backpressure.ts";

export interface ListenAddress {
  /** Undefined is every address. */
  host: string | undefined;
  port: number;
}

const TIMEOUTS = {
  handshakeTimeout: 30_000,
  headersTimeout: 30_000,
  requestTimeout: 60_000,
  connectionsCheckingInterval: 5_000,
};

/** Room for a whole site to dial in the same second. The kernel may cap it lower. */
const BACKLOG = 8_192;

export interface ListenerOptions {
  /** Names the listener and its setting in errors. */
  purpose: string;
  address: ListenAddress;
  tls: https.ServerOptions | null;
  maxConnections: number;
  /** A TLS port then takes plain HTTP too. Its app must tell the two apart. */
  alsoPlain?: boolean;
  /** How long a request may take to arrive. */
  requestTimeout?: number;
}

/** A bound port. It answers 503 until it is given an app. */
export class Listener {
  readonly server: http.Server | https.Server;
  #app: Hono<NodeEnv> | undefined;
  #closePlain: (() => void) | undefined;
  #requests = 0;
  #idle: PromiseWithResolvers<void> | undefined;

  constructor(private readonly options: ListenerOptions) {
    const answer = getRequestListener(
      (request, env) =>
        this.#app?.fetch(request, env) ?? problem(503, "The controller is starting"),
      // The name stands in for a missing Host header, as in a load balancer's health check.
      { overrideGlobalObjects: false, hostname: "localhost" },
    );
    const { tls, maxConnections, alsoPlain, requestTimeout = TIMEOUTS.requestTimeout } = options;
    const timeouts = { ...TIMEOUTS, requestTimeout };
    const onRequest = (request: http.IncomingMessage, response: http.ServerResponse): void => {
      this.#requests++;
      response.once("close", () => --this.#requests === 0 && this.#idle?.resolve());
      void answer(request, response);
    };
    this.server = tls ? https.createServer({ ...timeouts, ...tls }) : http.createServer(timeouts);
    this.server.maxConnections = maxConnections;
    this.server.on("secureConnection", passPausesToTcp).on("request", onRequest);
    if (alsoPlain) this.#closePlain = takePlainHttpToo(this.server, onRequest);
  }

  /** For the connections to come. */
  useCertificate(tls: SecureContextOptions): void {
    (this.server as https.Server).setSecureContext(tls);
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  async bind(): Promise<void> {
    const { purpose, address } = this.options;
    try {
      await once(this.server.listen({ ...address, backlog: BACKLOG }), "listening");
    } catch (error) {
      const inUse = (error as { code?: string }).code === "EADDRINUSE";
      const cause = inUse ? "another program is using that port" : messageOf(error);
      throw new Error(
        `Cannot listen on ${address.host ?? ""}:${address.port} for ${purpose}: ${cause}`,
      );
    }
  }

  serve(app: Hono<NodeEnv>): void {
    this.#app = app;
  }

  /** Stops accepting at once, and gives the requests under way time to finish. */
  async close(clock: Clock, graceMs: number): Promise<void> {
    this.server.close();
    this.#idle = Promise.withResolvers();
    if (this.#requests > 0) await finishesWithin(clock, graceMs, this.#idle.promise);
    this.server.closeAllConnections();
    this.#closePlain?.();
  }
}
