import { Buffer } from "node:buffer";
import { deflateSync, inflateSync } from "node:zlib";
import { WebSocket } from "ws";
import { MAX_OUTBOUND_BYTES } from "../adapters/wss/configure-frame.ts";
import type { Cancel, Clock } from "../app/ports/clock.ts";
import { type Board, greeting } from "./boards.ts";
import { ConfigurationFiles } from "./configuration-files.ts";
import type { ClientIdentity, Gateway } from "./est-client.ts";
import { stateReport, type Station } from "./state-report.ts";

const COMPRESS_FROM_BYTES = 2_048;
const RECONNECT_STEP_MS = 10_000;

export interface SimulatedApOptions {
  serial: string;
  board: Board;
  gateway: Gateway;
  identity: ClientIdentity;
  clock: Clock;
}

/** Speaks uCentral as a stock AP does, with no radios behind it. */
export class SimulatedAp {
  readonly serial: string;
  readonly files = new ConfigurationFiles();
  readonly #bootedAt: number;
  #socket: WebSocket | undefined;
  #cancelRedial: Cancel | undefined;
  #failures = 0;
  #cause = "coldboot";

  constructor(private readonly options: SimulatedApOptions) {
    this.serial = options.serial;
    this.#bootedAt = options.clock.now();
  }

  /** Connects, and goes on reconnecting until stopped. */
  start(): void {
    const { board, gateway: { address, ...trust }, identity, clock } = this.options;
    const socket = new WebSocket(`wss://${address}/`, "ucentral-broker", {
      ...identity,
      ...trust,
      perMessageDeflate: false,
    });
    this.#socket = socket;
    socket.on("open", () => {
      this.#failures = 0;
      this.#notify("connect", greeting(board, this.serial, this.files.activeUuid, this.#cause));
      this.#cause = "socket";
    });
    socket.on("message", (data) => this.#obey(data as Buffer));
    // A close follows every error.
    socket.on("error", () => {});
    socket.on("close", () => {
      if (this.#socket !== socket) return;
      this.#cancelRedial = clock.after(++this.#failures * RECONNECT_STEP_MS, () => this.start());
    });
  }

  stop(): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#cancelRedial?.();
    socket?.terminate();
  }

  /** Reports are not queued while offline. */
  reportState(stations: Station[]): void {
    const { serial, files } = this;
    const now = this.options.clock.now();
    const uptimeSeconds = Math.floor((now - this.#bootedAt) / 1000);
    const state = stateReport({ serial, config: files.active, stations, uptimeSeconds, now });
    const params = { serial, uuid: files.activeUuid, state };
    const json = Buffer.from(JSON.stringify(params));
    if (json.length < COMPRESS_FROM_BYTES) return this.#notify("state", params);
    const compress_64 = deflateSync(json).toString("base64");
    this.#notify("state", { compress_64, compress_sz: json.length });
  }

  reportHealth(): void {
    const { serial, files: { activeUuid: uuid } } = this;
    this.#notify("healthcheck", { serial, uuid, sanity: 100, data: { unit: { memory: 40 } } });
  }

  #obey(data: Buffer): void {
    const { serial } = this;
    if (data.length > MAX_OUTBOUND_BYTES) {
      return this.#notify("log", { serial, log: "failed to parse command", severity: 2 });
    }
    const { id, method, params } = JSON.parse(data.toString());
    if (method !== "configure") return;
    const { uuid, config } = params.compress_64
      ? JSON.parse(inflateSync(Buffer.from(params.compress_64, "base64")).toString())
      : params;
    const result = this.files.configure(uuid, config);
    if (result?.status.text === "Success") {
      const currentPassword = config.unit?.["system-password"] ?? "openwifi";
      this.#notify("deviceupdate", { serial, currentPassword });
    }
    if (result) this.#send({ id, result: { serial, ...result } });
  }

  #notify(method: string, params: object): void {
    this.#send({ method, params });
  }

  #send(message: object): void {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.#socket.send(JSON.stringify({ jsonrpc: "2.0", ...message }));
  }
}
