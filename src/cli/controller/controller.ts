import { X509Certificate } from "node:crypto";
import type { Server } from "node:https";
import { join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { EST_PATH, estApp } from "../../adapters/est/est-app.ts";
import { consoleApp } from "../../adapters/http/console-app.ts";
import { createMetrics } from "../../adapters/http/metrics.ts";
import type { SystemView } from "../../adapters/http/schemas.ts";
import { peerIdentifier } from "../../adapters/pki/peer-identity.ts";
import { x509Issuer } from "../../adapters/pki/x509-issuer.ts";
import { writeFileDurably } from "../../adapters/system/durable-file.ts";
import { attachApEndpoint } from "../../adapters/wss/ap-endpoint.ts";
import { createFirstAdministrator, type Login } from "../../app/access/accounts.ts";
import { SignIn } from "../../app/access/sign-in.ts";
import { Enrollment } from "../../app/enrollment.ts";
import { ApSessions } from "../../app/link/ap-sessions.ts";
import { answerReconnects } from "../../app/link/reconnect.ts";
import { newOrigin } from "../../app/origin.ts";
import type { CertificateAndKey } from "../../app/ports/certificates.ts";
import { newId } from "../../app/random.ts";
import { accessPointSync } from "../../app/reactors/access-point-sync.ts";
import { retention } from "../../app/reactors/retention.ts";
import { RefusalLog } from "../../app/refusal-log.ts";
import { type Services, systemActor } from "../../app/services.ts";
import { ensureTlsIdentity } from "../../app/tls-identity.ts";
import type { ControllerConfig } from "./config.ts";
import { type Environment, openCore } from "./core.ts";
import { consoleUrl, createListeners } from "./listeners.ts";

const DRAIN_MS = 8_000;

export interface Controller {
  services: Services;
  system: SystemView;
  consoleUrl: string;
  consolePort: number;
  apPort: number;
  caFile: string;
  /** Set on the start that created the first administrator. */
  firstLogin: Login | null;
  /** Resolves when the read models stop following the log, with the error if one caused it. */
  ended: Promise<unknown>;
  /** Finishes requests, stores the frames already received, records disconnects and closes. */
  stop(): Promise<void>;
}

function describeSystem(
  { hostname, nodeName }: ControllerConfig,
  apPort: number,
  authority: CertificateAndKey,
): SystemView {
  return {
    version: manifest.version,
    node: nodeName,
    hostname,
    option224: `${hostname}:${apPort}`,
    estUrl: `https://${hostname}:${apPort}${EST_PATH}`,
    caFingerprint: new X509Certificate(authority.certificate).fingerprint256,
    caNotAfter: authority.notAfter,
  };
}

/** The one place where the parts are wired. They are stopped in the reverse of this order. */
export async function startController(
  config: ControllerConfig,
  environment: Environment,
): Promise<Controller> {
  await using owned = new AsyncDisposableStack();
  const { services, projections } = await openCore(config, environment, owned);
  const { ledger, clock, log } = services;
  const origin = newOrigin(systemActor(services));

  const issuer = x509Issuer(clock);
  const identity = await ensureTlsIdentity(services, issuer, config.hostname, origin);
  const { authority } = identity;
  const caFile = join(config.dataDir, "ca.pem");
  writeFileDurably(caFile, authority.certificate, 0o644);
  await ledger.network({ type: "CreateDefaults", zoneId: newId(), profileId: newId() }, origin);

  const refusals = new RefusalLog(services);
  const sessions = new ApSessions(services, refusals);
  await sessions.closeLeftovers();
  owned.defer(answerReconnects(services, sessions));
  for (const reactor of [accessPointSync(services, sessions), retention(services)]) {
    owned.defer(() => reactor.stop());
    owned.defer(projections.onEvent(reactor.onEvent));
  }

  const listeners = createListeners(config, identity);
  const identifyPeer = peerIdentifier(authority.certificate, clock);
  attachApEndpoint(listeners.accessPoints.server as Server, { sessions, identifyPeer, clock, log });
  const stopping = new AbortController();
  owned.defer(async () => {
    stopping.abort();
    const closing = [listeners.accessPoints, listeners.console].map((l) =>
      l.close(clock, DRAIN_MS)
    );
    if (!await sessions.drain(DRAIN_MS)) log.warn("Some connections did not drain in time");
    await Promise.all(closing);
  });
  await listeners.console.bind();
  await listeners.accessPoints.bind();
  const [apPort, consolePort] = [listeners.accessPoints.port, listeners.console.port];

  const endpoint = { name: config.nodeName, host: config.hostname, port: apPort };
  await ledger.nodes({ type: "RegisterOnlyNode", endpoint }, origin);
  // Last, so that a start that fails cannot use up the one showing of the password.
  const firstLogin = await createFirstAdministrator(services, origin);

  const system = describeSystem(config, apPort, authority);
  const enrollment = new Enrollment(services, issuer, authority);
  const authorityPem = authority.certificate;
  listeners.accessPoints.serve(estApp({ authorityPem, enrollment, identifyPeer, refusals, log }));
  listeners.console.serve(consoleApp({
    services,
    enrollment,
    system,
    signIn: new SignIn(services, refusals),
    adminToken: config.adminToken,
    stopping: stopping.signal,
  }, createMetrics(projections, sessions)));

  const running = owned.move();
  return {
    services,
    system,
    consoleUrl: consoleUrl(config, consolePort),
    consolePort,
    apPort,
    caFile,
    firstLogin,
    ended: projections.ended,
    stop: () => running.disposeAsync(),
  };
}
