import { Socket } from "node:net";

let lastError: Error | undefined;
let installed = false;

/**
 * After connecting, and again after the TLS handshake, the NATS client strips its socket of
 * listeners and adds new ones a moment later. On Deno an error can arrive in between, and would end
 * the process. This leaves such a socket one listener, and returns a way to read what it heard.
 */
export function guardBareSockets(): () => Error | undefined {
  lastError = undefined;
  if (!installed) {
    installed = true;
    const { removeAllListeners } = Socket.prototype;
    Socket.prototype.removeAllListeners = function (this: Socket, ...name: [string?]): Socket {
      removeAllListeners.apply(this, name);
      return name.length === 0 ? this.on("error", (error) => lastError = error) : this;
    };
  }
  return () => lastError;
}
