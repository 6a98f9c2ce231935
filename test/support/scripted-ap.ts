import { Buffer } from "node:buffer";
import { text } from "node:stream/consumers";
import { deflateSync } from "node:zlib";
import { WebSocket } from "ws";
import { BOARDS, greeting } from "../../src/simulator/boards.ts";
import { until } from "./harness.ts";

export function compressed(params) {
  const json = Buffer.from(JSON.stringify(params));
  return { compress_64: deflateSync(json).toString("base64"), compress_sz: json.length };
}

export function ssidsOf(push) {
  return push.params.config.interfaces.flatMap(({ ssids = [] }) => ssids);
}

/** An AP that does only what a test tells it to. */
export class ScriptedAp {
  /** Every frame from the controller. */
  received = [];
  /** `{code, reason}` once the socket has closed. */
  closed = null;
  pings = 0;
  uuid = 1;
  #read = 0;

  constructor({ address, ca }, identity, serial, { path = "/", ...options }) {
    this.serial = serial;
    this.identity = identity;
    this.socket = new WebSocket(`wss://${address}${path}`, "ucentral-broker", {
      ca,
      ...identity,
      ...options,
    });
    this.opened = new Promise((resolve, reject) => {
      this.socket.on("open", resolve).on("error", reject);
      this.socket.on("unexpected-response", async (request, response) => {
        reject(new Error(`${response.statusCode} ${await text(response)}`));
        request.destroy();
      });
    });
    this.socket.on("message", (data) => this.received.push(JSON.parse(data)));
    this.socket.on("ping", () => this.pings++);
    this.socket.on("close", (code, reason) => this.closed = { code, reason: String(reason) });
  }

  send(frame) {
    this.socket.send(JSON.stringify({ jsonrpc: "2.0", ...frame }));
  }

  notify(method, params = {}) {
    this.send({ method, params: { serial: this.serial, ...params } });
  }

  greet(params = {}) {
    this.notify("connect", { ...greeting(BOARDS[0], this.serial, 1, "coldboot"), ...params });
  }

  nextPush() {
    const index = this.#read++;
    return until(() => this.received[index]);
  }

  answer(push, status = { error: 0, text: "Success" }, uuid = push.params.uuid) {
    this.send({ id: push.id, result: { serial: this.serial, uuid, status } });
  }

  async applyNext() {
    const push = await this.nextPush();
    this.uuid = push.params.uuid;
    const currentPassword = push.params.config.unit["system-password"];
    this.notify("deviceupdate", { currentPassword });
    this.answer(push);
    return push;
  }

  untilClosed() {
    return until(() => this.closed);
  }
}
