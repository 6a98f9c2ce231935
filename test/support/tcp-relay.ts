import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";

/** Passes TCP through to a server, and can make that server seem stopped or frozen. */
export async function relayTo(port, { host = "127.0.0.1", listenOn = "127.0.0.1", tls } = {}) {
  const sockets = new Set();
  let state = "open";
  const server = (tls ? createTlsServer : createServer)({ noDelay: true, ...tls }, (client) => {
    if (state === "stopped") return client.destroy();
    const upstream = connect({ port, host, noDelay: true });
    for (const [from, to] of [[client, upstream], [upstream, client]]) {
      sockets.add(from);
      from.on("data", (chunk) => to.write(chunk)).on("error", () => {});
      from.on("close", () => {
        sockets.delete(from);
        to.end();
      });
      if (state === "frozen") from.pause();
    }
  });
  await once(server.listen(0, listenOn), "listening");
  const become = (next, action) => () => {
    state = next;
    for (const socket of sockets) socket[action]();
  };
  const stop = become("stopped", "destroy");
  return {
    port: server.address().port,
    stop,
    freeze: become("frozen", "pause"),
    resume: become("open", "resume"),
    [Symbol.dispose]() {
      stop();
      server.close();
    },
  };
}
