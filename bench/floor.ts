// The least that a uCentral server can do: take the connection, and inflate and parse each frame.
import { Buffer } from "node:buffer";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import process from "node:process";
import { createInterface } from "node:readline";
import { inflateSync } from "node:zlib";
import { WebSocketServer } from "ws";

let states = 0;
const server = createServer({ ...JSON.parse(process.env.TLS!), requestCert: true });
new WebSocketServer({ server }).on("connection", (socket) => {
  socket.on("error", () => {}).on("message", (data) => {
    const { method, params } = JSON.parse(String(data));
    const { state } = params.compress_64
      ? JSON.parse(inflateSync(Buffer.from(params.compress_64, "base64")).toString())
      : params;
    if (method === "state" && state) states++;
  });
});
server.listen({ host: "127.0.0.1", port: 0, backlog: 8_192 }, () => {
  console.log((server.address() as AddressInfo).port);
});
createInterface({ input: process.stdin })
  .on("line", () => console.log(states))
  .on("close", () => process.exit());
