import { isIP } from "node:net";
import tls from "node:tls";

let installed = false;

/**
 * gRPC gives an IP address as the TLS server name, which Deno refuses, and clusters often advertise
 * addresses. This leaves the name out; the certificate is still checked against the address.
 */
export function allowTlsToAddresses(): void {
  if (installed) return;
  installed = true;
  const connect = tls.connect as (...args: unknown[]) => tls.TLSSocket;
  tls.connect = (first: unknown, ...rest: unknown[]): tls.TLSSocket => {
    const { servername = "", ...options } = (first ?? {}) as tls.ConnectionOptions;
    return connect(isIP(servername) ? { ...options, host: servername } : first, ...rest);
  };
}
