import { Buffer } from "node:buffer";
import { deflateSync, inflateSync } from "node:zlib";
import { WebSocket } from "ws";
import { MAX_OUTBOUND_BYTES } from "../adapters/wss/configure-frame.ts";
import type { Cancel, Clock } from "../app/ports/clock.ts";
import { messageOf } from "../domain/shared/errors.ts";
import { AGENT_METHOD } from "../domain/messages/frame.ts";
import type { Config } from "../projections/ucentral/config.ts";
import { layoutOf } from "../projections/ucentral/layout.ts";
import { ApplyQueue } from "./apply-queue.ts";
import { type Board, greeting, neighbours, unitOf } from "./boards.ts";
import { ConfigurationFiles } from "./configuration-files.ts";
import { DiallingPlan } from "./dialling-plan.ts";
import { type ClientIdentity, type Gateway, renew } from "./est-client.ts";
import { downloadFirmware } from "./firmware.ts";
import { variableIn } from "./scripts.ts";
import { SimulatedAgent } from "./simulated-agent.ts";
import { type Air, stateReport, type Station } from "./state-report.ts";

const COMPRESS_FROM_BYTES = 2_048;
const HANDSHAKE_TIMEOUT_MS = 30_000;
const HANG_UP_MS = 10_000;
const BOOT_MS = 20_000;

export interface SimulatedApOptions {
  serial: string;
  board: Board;
  gateway: Gateway;
  identity: ClientIdentity;
  clock: Clock;
  /** It asks for the endpoint list and fails over by it, even before the agent is installed. */
  agent?: boolean;
}

/** Speaks uCentral as a stock AP does, with no radios behind it. */
export class SimulatedAp {
  readonly serial: string;
  readonly files = new ConfigurationFiles();
  readonly applies: ApplyQueue;
  /** Set once the controller has installed it. */
  agent: SimulatedAgent | undefined;
  readonly #plan: DiallingPlan;
  #bootedAt: number;
  #stations: Station[] = [];
  #air: Air | undefined;
  #cancelRestart: Cancel | undefined;
  #socket: WebSocket | undefined;
  #cancelRedial: Cancel | undefined;
  #cause = "coldboot";
  #firmware: string | undefined;
  #credentials: { ca: string; identity: ClientIdentity };

  constructor(private readonly options: SimulatedApOptions) {
    this.serial = options.serial;
    this.applies = new ApplyQueue(options.clock);
    this.#credentials = { ca: options.gateway.ca, identity: options.identity };
    this.#plan = new DiallingPlan(options.gateway.address, Math.random);
    this.#bootedAt = options.clock.now();
  }

  /** Connects, and goes on reconnecting until stopped. */
  start(): void {
    this.files.rememberedUuid = this.files.activeUuid;
    this.#plan.boot();
    this.#dial();
  }

  stop(): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#cancelRedial?.();
    this.#cancelRestart?.();
    this.#cancelRestart = undefined;
    this.applies.clear();
    socket?.terminate();
  }

  /** Reports are not queued while offline. */
  reportState(stations: Station[], air = this.#air): void {
    const { serial, files } = this;
    [this.#stations, this.#air] = [stations, air];
    const now = this.options.clock.now();
    const uptimeSeconds = Math.floor((now - this.#bootedAt) / 1000);
    this.sendState(
      stateReport({
        serial,
        config: files.active,
        stations,
        uptimeSeconds,
        now,
        air,
        order: this.bssOrder(),
      }),
    );
  }

  /** Raw commands delete some of a configuration's SSIDs, and move others. */
  bssOrder(): string[] | undefined {
    const config = this.files.active;
    if (!config?.["config-raw"]?.some(([verb]) => verb !== "set")) return undefined;
    return layoutOf(config as unknown as Config, unitOf(this.options.board, this.#firmware)).order
      .map(({ place }) => place);
  }

  sendState(state: object): void {
    const params = { serial: this.serial, uuid: this.files.activeUuid, state };
    const json = Buffer.from(JSON.stringify(params));
    if (json.length < COMPRESS_FROM_BYTES) return this.#notify("state", params);
    const compress_64 = deflateSync(json).toString("base64");
    this.#notify("state", { compress_64, compress_sz: json.length });
  }

  reportHealth(): void {
    const { serial, files: { rememberedUuid: uuid } } = this;
    this.#notify("healthcheck", { serial, uuid, sanity: 100, data: { unit: { memory: 40 } } });
  }

  reportAgent({ withPings } = { withPings: true }): void {
    const { serial, files: { rememberedUuid: uuid }, options: { clock } } = this;
    const report = this.agent?.report({
      clients: this.#stations.length,
      now: clock.now(),
      withPings,
      dark: this.files.active?.unit?.["leds-active"] === false,
    });
    if (report) this.#notify(AGENT_METHOD, { serial, uuid, ...report });
  }

  #dial(): void {
    const { board, gateway: { servername }, clock, agent } = this.options;
    const { ca, identity } = this.#credentials;
    const { serial } = this;
    const socket = new WebSocket(`wss://${this.#plan.current}/`, "ucentral-broker", {
      ...identity,
      ...{ ca, servername },
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
      perMessageDeflate: false,
    });
    this.#socket = socket;
    socket.on("open", () => {
      this.#plan.connected();
      this.#notify("connect", {
        ...greeting(board, serial, this.files.rememberedUuid, this.#cause),
        ...this.#firmware && { firmware: this.#firmware },
      });
      if (this.agent) this.reportAgent({ withPings: false });
      else if (agent) this.#notify(AGENT_METHOD, { serial, uuid: this.files.rememberedUuid });
      this.#cause = "socket";
    });
    socket.on("message", (data) => this.#handleRequest(data as Buffer));
    // A close follows every error.
    socket.on("error", () => {});
    socket.on("close", () => {
      if (this.#socket !== socket) return;
      const delay = this.#plan.next();
      if (delay === 0) this.#dial();
      else this.#cancelRedial = clock.after(delay, () => this.#dial());
    });
  }

  #runScript(script: string): void {
    const [list, host, port] = ["ENDPOINTS", "HOST", "PORT"].map((name) =>
      variableIn(script, name)
    );
    if (host) this.#plan.repoint(`${host}:${port}`);
    const { endpoints, intendedNode } = JSON.parse(list ?? "{}");
    if (host || (endpoints && this.#plan.learn(endpoints, intendedNode))) this.#socket?.close();
  }

  #runCommand(id: number, method: string, params: Record<string, unknown>): void {
    const { serial, options: { board, clock } } = this;
    const answer = (status: object): void =>
      this.#send({
        id,
        result: { serial, uuid: this.files.rememberedUuid, status: { error: 0, ...status } },
      });
    if (method === "ping") answer({ text: "Success" });
    if (method === "wifiscan") {
      answer({ text: "Success", scan: neighbours(board, serial, params.bandwidth) });
    }
    if (["leds", "reboot", "factory"].includes(method)) {
      answer({ text: "triggered command action" });
    }
    if (method === "reboot" || method === "factory") {
      const returns = method === "reboot" || Boolean(params.keep_redirector);
      this.#cancelRestart ??= clock.after(HANG_UP_MS, () => this.#restart(returns));
    }
    const refuse = (error: unknown): void => answer({ error: 2, text: messageOf(error) });
    if (method === "upgrade") this.#upgrade(String(params.uri), answer).catch(refuse);
    if (method !== "script") return;
    const script = Buffer.from(String(params.script), "base64").toString();
    const step = variableIn(script, "STEP");
    if (step) return void this.#runStep(step, script, answer).catch(refuse);
    this.agent?.learn(script, clock.now());
    if (script.includes("/state.uc")) this.reportState(this.#stations);
    answer({ result: "" });
    this.#runScript(script);
  }

  async #runStep(step: string, script: string, answer: (status: object) => void): Promise<void> {
    const address = this.#plan.current;
    const { servername } = this.options.gateway;
    if (step === "renew" || step === "retrust") {
      const { ca, identity } = this.#credentials;
      const fresh = await renew(
        { address, servername, ca },
        this.serial,
        identity,
        step === "renew",
      );
      this.#credentials = fresh;
    }
    const [host, port] = address.split(":");
    answer({ result: step === "prepare" ? `host=${host}\nport=${port}\n` : "" });
    if (step === "renew") this.#socket?.close();
    if (step === "remove_agent") this.agent = undefined;
    if (step === "agent") {
      this.agent ??= new SimulatedAgent(variableIn(script, "AGENT_VERSION")!, Math.random);
      this.reportAgent({ withPings: false });
    }
    if (step === "release") this.#restart(false);
  }

  async #upgrade(uri: string, answer: (status: object) => void): Promise<void> {
    const firmware = await downloadFirmware(uri);
    answer({ text: "Triggering FW upgrade" });
    this.#cancelRestart ??= this.options.clock.after(HANG_UP_MS, () => {
      this.#firmware = firmware ?? this.#firmware;
      this.#restart(true, "upgrade");
    });
  }

  /** A full reset erases the certificate, so that AP does not come back. */
  #restart(returns: boolean, cause = "reboot"): void {
    const { clock } = this.options;
    this.stop();
    if (!returns) return;
    this.#cause = cause;
    this.#bootedAt = clock.now();
    this.#cancelRedial = clock.after(BOOT_MS, () => this.start());
  }

  #handleRequest(data: Buffer): void {
    const { serial } = this;
    if (data.length > MAX_OUTBOUND_BYTES) {
      return this.#notify("log", { serial, log: "failed to parse command", severity: 2 });
    }
    const { id, method, params } = JSON.parse(data.toString());
    if (method !== "configure") return this.#runCommand(id, method, params);
    const { uuid, config } = params.compress_64
      ? JSON.parse(inflateSync(Buffer.from(params.compress_64, "base64")).toString())
      : params;
    const apply = this.files.store(uuid, config);
    if (!apply) return;
    this.applies.add(() => {
      const result = apply();
      if (result.status.text === "Success") {
        const currentPassword = config.unit?.["system-password"] ?? "openwifi";
        this.#notify("deviceupdate", { serial, currentPassword });
      }
      this.#send({ id, result: { serial, ...result } });
    });
  }

  #notify(method: string, params: object): void {
    this.#send({ method, params });
  }

  #send(message: object): void {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.#socket.send(JSON.stringify({ jsonrpc: "2.0", ...message }));
  }
}
