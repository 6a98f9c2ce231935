import type { Buffer } from "node:buffer";
import { createServer, type RequestListener } from "node:http";
import type { Server, Socket } from "node:net";

const TLS_HANDSHAKE = 0x16;
const SILENCE_MS = 30_000;
/** Longer than any AP goes on with a download. */
const MAX_PLAIN_MS = 15 * 60_000;

/**
 * Tells TLS from plain HTTP by a connection's first byte, so that old APs' downloads need no port
 * of their own. Gives what closes the connections that TLS has not taken.
 */
export function takePlainHttpToo(server: Server, onRequest: RequestListener): () => void {
  const plain = createServer((request, response) => {
    response.setHeader("Connection", "close");
    timeOut(request.socket, MAX_PLAIN_MS);
    onRequest(request, response);
  });
  const timers = new Map<Socket, ReturnType<typeof setTimeout>>();
  const letGo = (socket: Socket): void => {
    clearTimeout(timers.get(socket));
    timers.delete(socket);
  };
  const timeOut = (socket: Socket, milliseconds: number): void => {
    letGo(socket);
    timers.set(socket, setTimeout(() => socket.destroy(), milliseconds));
  };
  const [startTls] = server.listeners("connection");
  server.removeAllListeners("connection").on("connection", (socket: Socket) => {
    timeOut(socket, SILENCE_MS);
    socket.on("error", () => socket.destroy()).once("close", () => letGo(socket));
    socket.once("readable", () => {
      const first: Buffer | null = socket.read();
      if (!first) return socket.destroy();
      socket.unshift(first);
      if (first[0] === TLS_HANDSHAKE) {
        letGo(socket);
        return startTls!.call(server, socket);
      }
      plain.emit("connection", socket);
      socket.resume();
    });
  });
  return () => timers.forEach((_, socket) => socket.destroy());
}
