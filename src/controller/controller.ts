import { X509Certificate } from "node:crypto";
import type { Server } from "node:https";
import manifest from "../../package.json" with { type: "json" };
import { EST_PATH } from "../adapters/est/est-app.ts";
import { apPortApp } from "../adapters/http/ap-port-app.ts";
import { consoleApp } from "../adapters/http/console-app.ts";
import { createMetrics } from "../adapters/http/metrics.ts";
import type { SystemView } from "../adapters/http/schemas.ts";
import { peerIdentifier } from "../adapters/pki/peer-identity.ts";
import { x509Issuer } from "../adapters/pki/x509-issuer.ts";
import { attachApEndpoint } from "../adapters/wss/ap-endpoint.ts";
import { createFirstAdministrator, type Login } from "../app/access/accounts.ts";
import { SignIn } from "../app/access/sign-in.ts";
import { changeFeed } from "../app/runtime/change-feed.ts";
import { ApCommands } from "../app/cluster/commands.ts";
import { Membership } from "../app/cluster/membership.ts";
import { underLease } from "../app/cluster/under-lease.ts";
import { ApSessions } from "../app/link/ap-sessions.ts";
import { Authorities } from "../app/pki/authorities.ts";
import { SealingKeys } from "../app/pki/key-rotation.ts";
import { ensureTlsIdentity, tlsUpkeep } from "../app/pki/tls-identity.ts";
import { newId } from "../app/runtime/random.ts";
import { closeLeftovers } from "../app/cluster/presence.ts";
import type { Reactor } from "../app/runtime/reactor.ts";
import { retention } from "../app/events/retention.ts";
import { RefusalLog } from "../app/refusals/refusal-log.ts";
import { type Services, systemOrigin } from "../app/runtime/services.ts";
import { servingAuthority } from "../domain/pki/state.ts";
import type { ControllerConfig } from "./config.ts";
import { type Environment, openCore } from "./core.ts";
import { consoleCertificateUpkeep } from "./console-certificate.ts";
import { createPublisher } from "./feed.ts";
import { createGateways } from "./gateways.ts";
import { startHistory } from "./history.ts";
import { createProvisioning } from "./provisioning.ts";
import { consoleUrl, createListeners } from "./listeners.ts";
import { createMonitoring } from "./monitoring.ts";
import type { Feature } from "./feature.ts";
import { accessPointsFeature } from "./access-points.ts";
import { clusterFeature } from "./cluster.ts";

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
  /** Resolves when the node can no longer run, with the error if one caused it. */
  ended: Promise<unknown>;
  /** Finishes requests, stores the frames already received, records disconnects and closes. */
  stop(): Promise<void>;
}

function describeSystem(
  { hostname, nodeName }: ControllerConfig,
  apPort: number,
  { ledger, clock }: Services,
): SystemView {
  const authority = servingAuthority(ledger.models.pki, clock.now());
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
  const core = await openCore(config, environment, owned);
  const { services, projections, deployment, keyRing } = core;
  const { ledger, clock, log } = services;
  const origin = systemOrigin(services);

  const authorities = new Authorities(services, x509Issuer(clock), config.hostname);
  const listeners = createListeners(config, await ensureTlsIdentity(authorities, origin));
  await ledger.execute(
    "network",
    { type: "CreateDefaults", zoneId: newId(), profileId: newId() },
    origin,
  );

  const history = await startHistory(services, core.history, owned);
  const refusals = new RefusalLog(services);
  const monitoring = createMonitoring(services, config.hostname);
  const sessions = new ApSessions(services, refusals, monitoring.onReport);
  const membership = new Membership(services, deployment);
  const react = (reactor: Reactor): void => {
    owned.defer(() => reactor.stop());
    owned.defer(projections.onEvent(reactor.onEvent));
  };
  const commands = new ApCommands(services, sessions, membership.run);
  owned.defer(commands.stop);
  const provisioning = createProvisioning(config, authorities, sessions);
  const gateways = createGateways(core, sessions, provisioning.enrollment);
  owned.defer(() => gateways.clients.close());
  const publisher = await createPublisher(services, config, membership.run.instance);
  owned.defer(publisher.stopAnswering);

  const features: Feature[] = [
    clusterFeature(services, sessions, membership),
    accessPointsFeature(services, sessions),
    { startUnderLease: () => [retention(services)] },
    history,
    { startUnderLease: () => [publisher.start()] },
    monitoring,
    provisioning,
    gateways,
  ];
  for (const feature of features) feature.startOnEveryNode?.().forEach(react);
  react(tlsUpkeep(authorities, listeners.useIdentity));
  const sealingKeys = new SealingKeys(services, keyRing, membership.run.instance);
  owned.defer(sealingKeys.stop);

  const identifyPeer = peerIdentifier(ledger.models, clock);
  let started = false;
  const whyNotAccept = () => started ? membership.whyNotAccept() : "The controller is starting";
  attachApEndpoint(listeners.accessPoints.server as Server, {
    sessions,
    identifyPeer,
    whyNotAccept,
    clock,
    log,
  });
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
  const apPort = listeners.accessPoints.port;
  const consolePort = listeners.console.port;

  await membership.join({ name: config.nodeName, host: config.hostname, port: apPort });
  await closeLeftovers(services);
  react(underLease(membership, () => features.flatMap((one) => one.startUnderLease?.() ?? [])));
  react(consoleCertificateUpkeep(services, config, listeners.console));
  // Last, so that a start that fails cannot use up the one showing of the password.
  const firstLogin = await createFirstAdministrator(services, origin);

  const system = (): SystemView => describeSystem(config, apPort, services);
  const { enrollment } = provisioning;
  listeners.accessPoints.serve(
    apPortApp({ authorities, enrollment, identifyPeer, refusals, whyNotAccept }),
  );
  listeners.console.serve(consoleApp({
    services,
    enrollment,
    system,
    provisioning: { ...provisioning.toolsFor(system().option224), sealingKeys },
    gateways,
    history,
    publisher,
    refusals,
    membership,
    commands,
    kpis: monitoring.kpis,
    notifier: monitoring.notifier,
    changes: changeFeed(services.bus, projections),
    signIn: new SignIn(services, refusals),
    adminToken: config.adminToken,
    stopping: stopping.signal,
  }, createMetrics(projections, sessions, monitoring.sampler)));

  started = true;
  const running = owned.move();
  return {
    services,
    system: system(),
    consoleUrl: consoleUrl(config, consolePort),
    consolePort,
    apPort,
    caFile: listeners.caFile,
    firstLogin,
    ended: Promise.race([projections.ended, membership.superseded]),
    stop: () => running.disposeAsync(),
  };
}
