import { setTimeout as delay } from "node:timers/promises";
import type { ApRequest } from "../../app/ports/ap-link.ts";
import {
  type DeviceAnswer,
  type DeviceReport,
  type GatewayApi,
  type GatewayDevice,
  GatewayFailure,
  type HeldConfiguration,
} from "../../app/ports/gateway.ts";
import { MAX_ROWS } from "../../domain/network/rules.ts";
import { isWaiting, NO_ANSWER, readCommand, readPing, restCommand } from "./commands.ts";
import { codeOf, CODES } from "./faults.ts";
import { documentIn, readDevice, readHealthchecks, readStatistics, Uuid } from "./replies.ts";
import type { SignedIn } from "./security.ts";
import type { Answer } from "./transport.ts";

const PAGE = 100;
/** OWGW itself waits up to two minutes for an AP. */
const COMMAND_TIMEOUT_SECONDS = 150;
const BUSY_TRIES = 7;
/** OWGW numbers a configuration by the second, and an AP ignores a number that it has seen. */
const PUSH_SPACING_MS = 1_000;

type Fields = Record<string, unknown>;

export class RestApi implements GatewayApi {
  readonly #spacing = new Map<string, Promise<unknown>>();

  constructor(private readonly client: SignedIn, private readonly signal: AbortSignal) {}

  /** A gateway may give fewer than were asked for, so only a page with nothing new is the end. */
  async devices(): Promise<GatewayDevice[]> {
    const devices = new Map<string, GatewayDevice>();
    const seen = new Set<unknown>();
    for (let offset = 0;;) {
      const path = `/devices?deviceWithStatus=true&offset=${offset}&limit=${PAGE}`;
      const entries = this.#listIn(await this.#get(path));
      const before = seen.size;
      for (const entry of entries) {
        seen.add((entry as Fields | null)?.serialNumber);
        const device = readDevice(entry);
        if (device) devices.set(device.serial, device);
      }
      if (seen.size === before) return [...devices.values()];
      if ((offset += entries.length) > MAX_ROWS["access points"]) {
        throw new GatewayFailure(
          `It lists more than ${MAX_ROWS["access points"]} devices`,
          "refused",
        );
      }
    }
  }

  async isConnected(serial: string): Promise<boolean> {
    return (await this.#read(serial, "/status"))?.connected === true;
  }

  async capabilities(serial: string): Promise<unknown> {
    // An AP can be listed and watched without them.
    const body = await this.#read(serial, "/capabilities").catch((error: GatewayFailure) =>
      error.kind === "refused" ? null : Promise.reject(error)
    );
    return documentIn(body?.capabilities);
  }

  async configuration(serial: string): Promise<HeldConfiguration> {
    const config = documentIn((await this.#read(serial, ""))?.configuration);
    const status = await this.#read(serial, "/status");
    return { config, runningUuid: status?.connected === true ? Uuid.parse(status.UUID) : null };
  }

  async lastState(serial: string): Promise<unknown> {
    return (await this.#statistics(serial))[0]?.params.state;
  }

  async lastReports(serial: string): Promise<DeviceReport[]> {
    const statistics = await this.#statistics(serial);
    const checks = await this.#read(serial, "/healthchecks?lastOnly=true");
    return [...statistics, ...readHealthchecks(serial, checks ?? {})];
  }

  async configure(serial: string, uuid: number, config: unknown): Promise<DeviceAnswer> {
    await this.#spacing.get(serial);
    const body = { UUID: uuid, when: 0, configuration: JSON.stringify(config) };
    try {
      return await this.#command(serial, "configure", body);
    } finally {
      const spacing = delay(PUSH_SPACING_MS, null, { ref: false });
      this.#spacing.set(serial, spacing.then(() => this.#spacing.delete(serial)));
    }
  }

  send(serial: string, request: ApRequest): Promise<DeviceAnswer> {
    const { command, body } = restCommand(request);
    return this.#command(serial, command, body);
  }

  async #statistics(serial: string): Promise<DeviceReport[]> {
    return readStatistics(serial, await this.#read(serial, "/statistics?lastOnly=true") ?? {});
  }

  #get(path: string): Promise<Answer> {
    return this.client.call({ path, signal: this.signal });
  }

  #listIn(answer: Answer): unknown[] {
    const { status, isJson, body } = answer;
    // An empty list may be left out, or be null.
    const list = body.devicesWithStatus ?? body.devices ?? [];
    if (status === 200 && isJson && Array.isArray(list)) return list;
    throw this.client.failure(answer);
  }

  /** Null if the gateway has nothing of the kind for this device. */
  async #read(serial: string, what: string): Promise<Fields | null> {
    const answer = await this.#get(`/device/${serial}${what}`);
    if (answer.status === 200 && answer.isJson) return answer.body;
    if ([200, 204, 400, 404].includes(answer.status)) return null;
    const { message, kind, retryAfterMs } = this.client.failure(answer);
    // A record that OWGW cannot read says nothing about its other devices.
    throw new GatewayFailure(message, answer.status === 500 ? "refused" : kind, retryAfterMs);
  }

  async #command(
    serial: string,
    command: string,
    fields: Fields,
    tries = 1,
  ): Promise<DeviceAnswer> {
    const { signal } = this;
    const answer = await this.client.call({
      method: "POST",
      path: `/device/${serial}/${command}`,
      body: { serialNumber: serial, ...fields },
      timeoutSeconds: COMMAND_TIMEOUT_SECONDS,
      signal,
    });
    const { status, body } = answer;
    if (codeOf(answer) === CODES.busy && tries < BUSY_TRIES) {
      await delay(tries * 1000, null, { signal });
      return this.#command(serial, command, fields, tries + 1);
    }
    if (status === 200 && answer.isJson && command === "ping") return readPing(body);
    // A command that failed on the AP comes with status 400.
    if (![200, 400].includes(status) || !("errorCode" in body || "status" in body)) {
      const failure = this.client.failure(answer);
      if (command === "script" && failure.kind === "refused" && status === 403) {
        failure.message += " (a script needs an OWSEC account with the root role)";
      }
      throw failure;
    }
    if (!isWaiting(body)) return readCommand(body);
    const path = `/command/${encodeURIComponent(String(body.UUID))}`;
    await this.client.call({ method: "DELETE", path, signal });
    return { unanswered: NO_ANSWER };
  }
}
