import { isIPv6 } from "node:net";
import { join } from "node:path";
import { type ListenAddress, Listener } from "../adapters/http/listener.ts";
import { writeFileDurably } from "../adapters/system/durable-file.ts";
import type { TlsIdentity } from "../app/pki/tls-identity.ts";
import { sameContent } from "../domain/shared/fingerprint.ts";
import { type ControllerConfig, isLoopback } from "./config.ts";
import { readConsoleCertificate } from "./console-certificate.ts";

/** Time for the largest firmware image on a slow line. */
const UPLOAD_TIMEOUT_MS = 30 * 60_000;

export interface Listeners {
  accessPoints: Listener;
  console: Listener;
  caFile: string;
  useIdentity(identity: TlsIdentity): void;
}

export function createListeners(config: ControllerConfig, first: TlsIdentity): Listeners {
  const { consoleTls } = config;
  const sharesCertificate = !consoleTls && !isLoopback(config.consoleListen);
  const forConsole = ({ key, cert }: TlsIdentity) => ({ key, cert });
  const forAps = ({ key, cert, clientIssuers: ca }: TlsIdentity) => ({ key, cert, ca });
  const accessPoints = new Listener({
    purpose: "APs (AIRLEDGER_AP_LISTEN)",
    address: config.apListen,
    // The handshake lets anyone in: EST needs that, and a refusal can then give its reason.
    tls: { ...forAps(first), requestCert: true, rejectUnauthorized: false },
    alsoPlain: true,
    maxConnections: 120_000,
  });
  const console = new Listener({
    purpose: "the console (AIRLEDGER_CONSOLE_LISTEN)",
    address: config.consoleListen,
    tls: consoleTls
      ? readConsoleCertificate(consoleTls).tls
      : sharesCertificate
      ? forConsole(first)
      : null,
    requestTimeout: UPLOAD_TIMEOUT_MS,
    maxConnections: 2_000,
  });
  const caFile = join(config.dataDir, "ca.pem");
  writeFileDurably(caFile, first.bundle, 0o644);
  let inUse = first;
  return {
    accessPoints,
    console,
    caFile,
    useIdentity(identity) {
      if (sameContent(identity, inUse)) return;
      accessPoints.useCertificate(forAps(identity));
      if (sharesCertificate) console.useCertificate(forConsole(identity));
      writeFileDurably(caFile, identity.bundle, 0o644);
      inUse = identity;
    },
  };
}

/** The `host:port` at which this machine reaches its own listener. */
export function localAddress({ host = "0.0.0.0" }: ListenAddress, port: number): string {
  const reachable = host === "0.0.0.0" ? "127.0.0.1" : host === "::" ? "::1" : host;
  return `${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

export function consoleUrl(
  { consoleListen, consoleTls, hostname }: ControllerConfig,
  port: number,
): string {
  return isLoopback(consoleListen)
    ? `http${consoleTls ? "s" : ""}://${localAddress(consoleListen, port)}`
    : `https://${hostname}:${port}`;
}
