import { Buffer } from "node:buffer";
import { once } from "node:events";
import { deflateSync } from "node:zlib";
import { WebSocket } from "ws";
import { BOARDS, greeting } from "../src/simulator/boards.ts";
import type { ClientIdentity, Gateway } from "../src/simulator/est-client.ts";
import { changingState } from "./states.ts";

/** An AP that does the least that any uCentral gateway needs, so that one process can be many. */
export class LoadAp {
  pushes = 0;
  /** Of its last report, inflated. */
  reportBytes = 0;
  readonly #nextState: () => unknown;
  #socket: WebSocket | undefined;
  #uuid = 1;

  constructor(index: number, readonly serial: string, private readonly identity: ClientIdentity) {
    this.#nextState = changingState(index);
  }

  get isOpen(): boolean {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /** Each time with a full handshake, as the stock client does. */
  async connect({ address, ca }: Gateway): Promise<void> {
    // No subprotocol is asked for: OWGW does not echo it, and `ws` insists.
    const options = { ca, ...this.identity, perMessageDeflate: false };
    const socket = this.#socket = new WebSocket(`wss://${address}/`, options);
    socket.on("message", (data) => this.#answer(JSON.parse(String(data))));
    await once(socket, "open");
    socket.on("error", () => {});
    this.#notify("connect", greeting(BOARDS[0], this.serial, this.#uuid, "socket"));
  }

  hangUp(): void {
    this.#socket?.terminate();
  }

  /** Its report of a minute later. */
  nextReport(compressed: boolean): Buffer {
    const plain = { serial: this.serial, uuid: this.#uuid, state: this.#nextState() };
    const json = JSON.stringify(plain);
    this.reportBytes = json.length;
    const params = compressed
      ? JSON.stringify({
        compress_64: deflateSync(json).toString("base64"),
        compress_sz: json.length,
      })
      : json;
    return Buffer.from(`{"jsonrpc":"2.0","method":"state","params":${params}}`);
  }

  send(frame: Buffer): void {
    if (!this.isOpen) throw new Error(`The server has dropped ${this.serial}`);
    this.#socket!.send(frame, { binary: false });
  }

  #notify(method: string, params: object): void {
    this.#socket!.send(JSON.stringify({ jsonrpc: "2.0", method, params }));
  }

  #answer({ id, method, params }: { id: number; method: string; params: { uuid?: number } }): void {
    if (method === "configure") {
      this.#uuid = params.uuid ?? this.#uuid;
      this.pushes++;
    }
    const result = { serial: this.serial, uuid: this.#uuid, status: { error: 0, text: "Success" } };
    this.#socket!.send(JSON.stringify({ jsonrpc: "2.0", id, result }));
  }
}
