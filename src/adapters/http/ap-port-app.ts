import type { TLSSocket } from "node:tls";
import { type Context, Hono } from "hono";
import { isStillWanted, linkedImage } from "../../app/firmware/download-links.ts";
import type { Authorities } from "../../app/pki/authorities.ts";
import { found, messageOf, Refusal } from "../../domain/shared/errors.ts";
import { trustBundle } from "../../domain/pki/state.ts";
import { AGENT_PROGRAM, AGENT_VERSION } from "../ap-tool/agent-program.ts";
import { AP_TOOL } from "../ap-tool/ap-tool.ts";
import { EST_PATH, estApp, type EstOptions } from "../est/est-app.ts";
import { PemConverter } from "../pki/x509.ts";
import { imageResponse } from "./image-response.ts";
import { retryAfterHeader, statusOf } from "./problems.ts";
import type { NodeEnv } from "../hono/request.ts";

const MAX_DOWNLOADS_PER_ACCESS_POINT = 4;
const PEM = { "Content-Type": "application/x-pem-file" };

const OVERVIEW = `This is Airledger's port for access points.

  WebSocket (uCentral), with a client certificate: any path
  EST (RFC 7030): ${EST_PATH}/cacerts, csrattrs, simpleenroll, simplereenroll
  The CA certificate in PEM: /ca.pem
  Revoked certificates: /crl.pem
  What becomes of your client certificate: /identity

The console and the API are on another port.
`;

export interface ApPortOptions extends Omit<EstOptions, "bundle"> {
  authorities: Authorities;
  /** Why this node takes no new connections, or null. */
  whyNotAccept(): string | null;
}

/** Everything on the AP port but the WebSocket. Errors are plain text, as RFC 7030 asks. */
export function apPortApp({ authorities, whyNotAccept, ...options }: ApPortOptions): Hono<NodeEnv> {
  const { services } = authorities;
  const { ledger: { models: { pki } }, clock, log } = services;
  const bundle = (): string => trustBundle(pki);
  const socketOf = (c: Context<NodeEnv>): TLSSocket => c.env.incoming.socket as TLSSocket;
  const downloads = new Map<string, number>();

  function verifiedSerial(c: Context<NodeEnv>): string {
    const peer = options.identifyPeer(socketOf(c));
    if (peer.verified) return peer.serial;
    throw new Refusal("forbidden", peer.reason);
  }

  function countDownload(c: Context<NodeEnv>, serial: string): void {
    const open = (): number => downloads.get(serial) ?? 0;
    if (open() >= MAX_DOWNLOADS_PER_ACCESS_POINT || socketOf(c).destroyed) {
      throw new Refusal(
        "too-frequent",
        `The AP has ${MAX_DOWNLOADS_PER_ACCESS_POINT} downloads open`,
      );
    }
    downloads.set(serial, open() + 1);
    c.env.outgoing.once(
      "close",
      () => open() > 1 ? downloads.set(serial, open() - 1) : downloads.delete(serial),
    );
  }

  return new Hono<NodeEnv>()
    .get("/firmware/:serial/:firmwareId/:expires/:signature/:name", async (c) => {
      const peer = socketOf(c).encrypted ? options.identifyPeer(socketOf(c)).serial : null;
      const image = await linkedImage(services, c.req.param(), peer);
      countDownload(c, c.req.param("serial"));
      // An AP flashes whatever it has downloaded whole, so a cancellation must cut the download.
      const beforePart = () => isStillWanted(services, c.req.param()) || socketOf(c).destroy();
      return imageResponse(services, image, c.req.raw, beforePart);
    })
    .use(async (c, next) => {
      if (!socketOf(c).encrypted) {
        throw new Refusal("invalid", "This port speaks TLS; use https://");
      }
      await next();
    })
    .get("/", (c) => c.text(OVERVIEW))
    .get("/ca.pem", (c) => c.body(bundle(), 200, PEM))
    .get("/ca/:file{[0-9a-f]{64}\\.pem}", (c) => {
      const { certificate } = found(pki.authorities, c.req.param("file").slice(0, 64), "CA");
      return c.body(certificate, 200, PEM);
    })
    .get("/crl.pem", async (c) => c.body(await authorities.allRevocationLists(), 200, PEM))
    .get("/ca/:file{[0-9a-f]{64}\\.crl}", async (c) => {
      const pem = await authorities.revocationList(c.req.param("file").slice(0, 64));
      return c.body(PemConverter.decodeFirst(pem), 200, { "Content-Type": "application/pkix-crl" });
    })
    .get("/identity", (c) => c.text(`${verifiedSerial(c)}\n`))
    // An agent asks this before it dials.
    .get("/ready", (c) => {
      verifiedSerial(c);
      const closed = services.store.problem() ?? whyNotAccept();
      return closed ? c.text(`${closed}\n`, 503) : c.text("ready\n");
    })
    .get(`/agent/${AGENT_VERSION}.sh`, (c) => {
      verifiedSerial(c);
      return c.text(AGENT_PROGRAM);
    })
    .get("/adopt.sh", (c) => c.text(AP_TOOL))
    .get("/time", (c) => c.text(String(Math.floor(clock.now() / 1000))))
    .route(EST_PATH, estApp({ ...options, bundle }))
    .notFound((c) => c.text(`Nothing answers ${c.req.method} on this path.\n\n${OVERVIEW}`, 404))
    .onError((error, c) => {
      if (!(error instanceof Refusal)) {
        log.error("A request on the AP port failed", { error: messageOf(error) });
        return c.text("The request failed; the controller's log has the cause\n", 500);
      }
      if (error.kind === "unauthenticated") c.header("WWW-Authenticate", 'Basic realm="Airledger"');
      return c.text(`${error.message}\n`, statusOf(error), retryAfterHeader(error));
    });
}
