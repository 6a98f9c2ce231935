import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Server } from "node:https";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { WebSocketServer } from "ws";
import type { ApSessions } from "../../app/link/ap-sessions.ts";
import { MAX_FRAME_BYTES } from "../../app/link/limits.ts";
import type { Clock } from "../../app/ports/clock.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { byteLength } from "../../domain/shared/text.ts";
import { addressOf } from "../hono/request.ts";
import type { IdentifyPeer } from "../pki/peer-identity.ts";
import { ApConnection } from "./ap-connection.ts";
import { FrameIntake } from "./frame-intake.ts";

const SUBPROTOCOL = "ucentral-broker";

export interface ApEndpointOptions {
  sessions: ApSessions;
  identifyPeer: IdentifyPeer;
  /** Why this node takes no new connections, or null. */
  whyNotAccept(): string | null;
  clock: Clock;
  log: Logger;
}

function answerAndClose(socket: Socket, status: number, reason: string): void {
  const body = `${reason}\n`;
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "Connection: close",
    "Content-Type: text/plain; charset=utf-8",
    `Content-Length: ${byteLength(body)}`,
  ];
  socket.on("error", () => socket.destroy());
  socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
}

/** Explains the handshake failures that an operator can act on; scans and probes get null. */
function handshakeFailure({ message, code = "" }: Error & { code?: string }): string | null {
  if (/UNKNOWN_CA|BAD_CERTIFICATE|CERTIFICATE_UNKNOWN/.test(code)) {
    return "The peer does not trust this controller's CA; install ca.pem on it";
  }
  if (code.includes("CERTIFICATE_EXPIRED")) {
    return "The peer finds the server certificate expired; check its clock";
  }
  return /CERT|SIGNATURE/.test(code) ? `The TLS handshake failed: ${message}` : null;
}

/** Accepts uCentral WebSockets on any path of a TLS server that asks for client certificates. */
export function attachApEndpoint(server: Server, options: ApEndpointOptions): void {
  const { sessions, identifyPeer, clock, log } = options;
  const context = { sessions, intake: new FrameIntake(clock), clock, log };
  const webSockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    // APs pass on neighbours' SSIDs and clients' names as raw bytes.
    skipUTF8Validation: true,
    handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
  });

  server.on("upgrade", (request: IncomingMessage, socket: TLSSocket, head) => {
    const address = addressOf(socket);
    const identity = identifyPeer(socket);
    const refuse = (status: number, reason: string): void => {
      sessions.refusals.record("ConnectionRefused", { address, serial: identity.serial, reason });
      answerAndClose(socket, status, reason);
    };
    if (!server.listening) return answerAndClose(socket, 503, "The controller is shutting down");
    if (!identity.verified) {
      sessions.refusals.recordUnverified("ConnectionRefused", { address, ...identity });
      return answerAndClose(socket, 403, identity.reason);
    }
    const closed = options.whyNotAccept();
    if (closed) return refuse(503, closed);
    const tooMany = sessions.whyNotConnect(identity.serial);
    if (tooMany) return refuse(429, tooMany);
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      new ApConnection(webSocket, { ...identity, address }, context);
    });
  });

  // A failed TLS socket forgets its address, but the TCP socket under it keeps one once asked.
  server.on("connection", addressOf);
  server.on("tlsClientError", (error, socket: TLSSocket & { _parent?: Socket }) => {
    const reason = handshakeFailure(error);
    const address = addressOf(socket._parent ?? socket);
    if (reason) sessions.refusals.record("ConnectionRefused", { address, reason });
    socket.destroy();
  });
}
