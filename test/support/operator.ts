import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { ApiClient } from "../../src/cli/api-client.ts";
import { enroll } from "../../src/simulator/est-client.ts";
import { until } from "./harness.ts";
import { ScriptedAp } from "./scripted-ap.ts";

export const ADMIN_TOKEN = "test-administrator-token";
export const SERIAL = "903cb3bb0001";
export const ALL_RADIOS = { "2G": "auto", "5G": "auto", "6G": "auto" };

/** Drives a running controller from outside. */
export class Operator {
  #accessPoints = [];

  constructor({ consoleUrl, apPort, ca }) {
    this.url = consoleUrl;
    this.gateway = { address: `localhost:${apPort}`, ca };
    this.api = new ApiClient({ url: consoleUrl, token: ADMIN_TOKEN, ca });
  }

  get = (route) => this.api.send("GET", route);
  post = (route, body) => this.api.send("POST", route, body);
  patch = (route, body) => this.api.send("PATCH", route, body);
  delete = (route) => this.api.send("DELETE", route);
  accessPoint = (serial = SERIAL) => this.get(`/access-points/${serial}`);
  events = async (query = {}) => (await this.api.list("/events", { order: "asc", ...query })).items;
  refusals = async () => (await this.api.list("/refusals")).items;

  /** A request whose status and headers matter. */
  async request(method, route, { token = ADMIN_TOKEN, body, headers } = {}) {
    const response = await httpRequest(`${this.url}/api/v1${route}`, {
      method,
      headers: {
        ...token && { Authorization: `Bearer ${token}` },
        ...body !== undefined && { "Content-Type": "application/json" },
        ...headers,
      },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    return { ...response, json: response.body ? JSON.parse(response.body) : null };
  }

  /** Waits until the AP shows these values, and returns all that it shows. */
  untilShown(expected, serial = SERIAL) {
    return until(async () => {
      const { json } = await this.request("GET", `/access-points/${serial}`);
      return Object.entries(expected).every(([name, value]) => json[name] === value) && json;
    });
  }

  untilRefused(pattern) {
    return until(async () => (await this.refusals()).find(({ reason }) => pattern.test(reason)));
  }

  async token(serial = SERIAL) {
    await this.request("POST", "/access-points", { body: { mac: serial } });
    return (await this.post(`/access-points/${serial}/enrollment-token`)).token;
  }

  async enrol(serial = SERIAL) {
    return enroll(this.gateway, serial, await this.token(serial));
  }

  /** Opens a WebSocket and sends nothing. */
  async dial(identity, { serial = SERIAL, ...options } = {}) {
    const accessPoint = new ScriptedAp(this.gateway, identity, serial, options);
    this.#accessPoints.push(accessPoint);
    await accessPoint.opened;
    return accessPoint;
  }

  /** Dials, sends `connect`, and waits until that is recorded. */
  async connect(identity, { serial = SERIAL, greeting, ...options } = {}) {
    const connections = async () =>
      (await this.events({ type: "AccessPointConnected", serial })).length;
    const before = await connections();
    const accessPoint = await this.dial(identity, { serial, ...options });
    accessPoint.greet(greeting);
    await until(async () => await connections() > before);
    return accessPoint;
  }

  /** An approved, connected AP with every radio on, that has applied its first configuration. */
  async adopt(serial = SERIAL, options = {}) {
    await this.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
    const identity = await this.enrol(serial);
    await this.post(`/access-points/${serial}/approve`);
    const accessPoint = await this.connect(identity, { serial, ...options });
    await accessPoint.applyNext();
    await this.untilShown({ configStatus: "applied" }, serial);
    return accessPoint;
  }

  hangUpAll() {
    for (const accessPoint of this.#accessPoints) accessPoint.socket.terminate();
  }
}
