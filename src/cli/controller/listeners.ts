import { isIPv6 } from "node:net";
import { type ListenAddress, Listener } from "../../adapters/http/listener.ts";
import type { TlsIdentity } from "../../app/tls-identity.ts";
import { type ControllerConfig, isLoopback } from "./config.ts";

export interface Listeners {
  accessPoints: Listener;
  console: Listener;
}

export function createListeners(
  config: ControllerConfig,
  { authority, server }: TlsIdentity,
): Listeners {
  // The root is sent too: an AP set to `insecure` accepts an unknown CA only if it sees it.
  const tls = { key: server.privateKey, cert: server.certificate + authority.certificate };
  return {
    accessPoints: new Listener({
      purpose: "APs (AIRLEDGER_AP_LISTEN)",
      address: config.apListen,
      // The handshake lets anyone in: EST needs that, and a refusal can then give its reason.
      tls: { ...tls, ca: authority.certificate, requestCert: true, rejectUnauthorized: false },
      maxConnections: 120_000,
    }),
    console: new Listener({
      purpose: "the console (AIRLEDGER_CONSOLE_LISTEN)",
      address: config.consoleListen,
      tls: isLoopback(config.consoleListen) ? null : tls,
      maxConnections: 2_000,
    }),
  };
}

/** The `host:port` at which this machine reaches its own listener. */
export function localAddress({ host = "0.0.0.0" }: ListenAddress, port: number): string {
  const reachable = host === "0.0.0.0" ? "127.0.0.1" : host === "::" ? "::1" : host;
  return `${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

export function consoleUrl({ consoleListen, hostname }: ControllerConfig, port: number): string {
  return isLoopback(consoleListen)
    ? `http://${localAddress(consoleListen, port)}`
    : `https://${hostname}:${port}`;
}
