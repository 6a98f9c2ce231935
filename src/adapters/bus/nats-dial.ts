import { connect, type ConnectionOptions, ErrorCode, type NatsConnection, NatsError } from "nats";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { guardBareSockets } from "../deno-workarounds/nats-socket-guard.ts";

const CONNECTION: ConnectionOptions = {
  // The client's own reconnecting can stay on one frozen server for ever, and hides the cause.
  reconnect: false,
  // Its own name lookup ignores /etc/hosts.
  resolve: false,
  timeout: 4_000,
  // A server that has frozen is given up within six seconds.
  pingInterval: 2_000,
  maxPingOut: 2,
};

/** The cause in an operator's words, and whether trying again could help. */
function explain(error: unknown, usesTls: boolean, unheard: Error | undefined): [string, boolean] {
  const code = error instanceof NatsError ? error.code : undefined;
  if (error instanceof NatsError && error.isAuthError()) {
    return ["it refuses the credentials", false];
  }
  if (code === ErrorCode.ServerOptionNotAvailable) return ["it does not offer TLS", false];
  if (/fatal alert/.test(`${unheard} ${error}`)) {
    return ["it refuses the client certificate", false];
  }
  if (code === ErrorCode.ConnectionRefused) return ["the connection was refused", true];
  if (/cert/i.test(messageOf(error))) return [messageOf(error), false];
  // TLS 1.3 refuses a client after the handshake, and that often shows only as a broken socket.
  const hint = usesTls ? "; it may be refusing the client certificate" : "";
  return [(code === ErrorCode.Timeout ? "no answer" : messageOf(error)) + hint, true];
}

/** Tries each server once. Throws an "unavailable" refusal only where trying again could help. */
export async function dialNats(
  servers: string[],
  options: ConnectionOptions,
): Promise<NatsConnection> {
  const failures: string[] = [];
  let passing = false;
  for (const server of servers) {
    const unheardError = guardBareSockets();
    try {
      return await connect({ ...CONNECTION, ...options, servers: server });
    } catch (error) {
      const [cause, mayPass] = explain(error, options.tls !== undefined, unheardError());
      failures.push(`NATS at ${server}: ${cause}`);
      passing ||= mayPass;
    }
  }
  const message = `Cannot connect to ${failures.join("; or to ")}`;
  throw passing ? new Refusal("unavailable", message) : new Error(message);
}
