import { Hono } from "hono";
import { routePath } from "hono/route";
import { secureHeaders } from "hono/secure-headers";
import { Refusal } from "../../domain/shared/errors.ts";
import { apiApp, type ApiOptions } from "./api-app.ts";
import { API_PATH } from "./api-path.ts";
import { consoleAssets } from "./console-assets.ts";
import type { Metrics } from "./metrics.ts";
import { problem, problemFor } from "./problems.ts";
import type { NodeEnv } from "../hono/request.ts";

const SECURITY_HEADERS = secureHeaders({
  // The certificate is from a private CA, and HSTS would stop a browser from accepting it.
  strictTransportSecurity: false,
  xFrameOptions: "DENY",
  contentSecurityPolicy: {
    defaultSrc: ["'none'"],
    scriptSrc: ["'self'"],
    styleSrc: ["'self'"],
    imgSrc: ["'self'"],
    connectSrc: ["'self'"],
    formAction: ["'self'"],
    baseUri: ["'none'"],
    frameAncestors: ["'none'"],
  },
});

/** Everything on the console port: the API, the console's files, health and metrics. */
export function consoleApp(options: ApiOptions, metrics: Metrics): Hono<NodeEnv> {
  const { services: { store, bus, log }, stopping, membership } = options;
  const readiness = (obstacles: (string | null)[]): Response => {
    const obstacle = stopping.aborted
      ? "The controller is stopping"
      : obstacles.filter(Boolean).join(". ");
    return obstacle ? problem(503, obstacle) : Response.json({ status: "ready" });
  };
  const api = apiApp(options);
  return new Hono<NodeEnv>()
    .use(SECURITY_HEADERS, async (c, next) => {
      const stopTimer = metrics.requestSeconds.startTimer();
      await next();
      if (!c.res.headers.has("Cache-Control")) c.res.headers.set("Cache-Control", "no-store");
      const request = { method: c.req.method, route: routePath(c, -1), status: c.res.status };
      log.debug("Answered a request", { ...request, seconds: stopTimer(request) });
    })
    .get("/healthz", (c) => c.json({ status: "ok" }))
    .get("/readyz", () => readiness([store.problem(), bus.problem()]))
    // For a load balancer before the AP port: APs are served without the bus.
    .get("/readyz/access-points", () => readiness([store.problem(), membership.whyNotAccept()]))
    .get("/metrics", async (c) => {
      const { registry } = metrics;
      return c.body(await registry.metrics(), 200, { "Content-Type": registry.contentType });
    })
    .get("/openapi.json", (c) => c.redirect(`${API_PATH}/openapi.json`))
    .route(API_PATH, api)
    .route("/", consoleAssets(api.roles))
    .notFound((c) =>
      problem(
        404,
        `Nothing answers ${c.req.method} here; ${API_PATH}/openapi.json lists the routes`,
      )
    )
    .onError((error, c) => {
      if (error instanceof Refusal) return problemFor(error);
      log.error("A request failed", { route: routePath(c, -1), error: error.stack });
      return problem(500, "The request failed; the controller's log has the cause");
    });
}
