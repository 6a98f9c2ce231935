// OWSEC and OWGW, on two ports. Every request is checked against the published API. In the dialect
// "published" every reply is too; "real" answers as OWGW 4.2.2 does where that differs.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { text } from "node:stream/consumers";
import { assert, scratch } from "../harness.ts";
import { loopbackCertificate } from "../server-certificate.ts";
import { departures, operationFor } from "./contract.ts";
import { Device } from "./device.ts";

export const LOGIN = { username: "tip@example.com", password: "Gateway-Passw0rd!" };

/** With status 400, the services give the code in the description only. */
export const fault = (status, code, ErrorDescription, headers) => ({
  status,
  headers,
  body: { ErrorCode: status === 400 ? 400 : code, ErrorDescription },
});

class StandIn {
  devices = new Map();
  requests = [];
  breaches = [];
  /** Commands that wait for their AP. */
  waiting = new Set();
  tokens = new Map();
  tokenSeconds = 3_600;
  pageSize = 100;
  /** Given a request, it may answer in place of the service. */
  intercept = () => undefined;
  #lastUuid = 1_750_000_000;

  constructor(dialect) {
    this.isReal = dialect === "real";
  }

  add(serial, fields) {
    return this.devices.set(serial, new Device(serial, fields)).get(serial);
  }

  count = (pattern) => this.requests.filter(({ line }) => pattern.test(line)).length;
  writes = () =>
    this.requests.filter(({ service, method }) => service === "owgw" && method !== "GET");
  expireTokens = () => this.tokens.forEach((token) => token.expired = true);

  async serve(service, incoming, outgoing) {
    const { method, headers } = incoming;
    const url = new URL(incoming.url, "https://localhost");
    const path = url.pathname.replace(/^\/api\/v1/, "");
    const query = Object.fromEntries(
      [...url.searchParams].map((
        [name, value],
      ) => [name, /^(\d+|true|false)$/.test(value) ? JSON.parse(value) : value]),
    );
    const body = JSON.parse(await text(incoming) || "{}");
    const token = headers.authorization?.replace("Bearer ", "");
    const request = {
      service,
      method,
      path,
      query,
      body,
      token,
      line: `${method} ${path}${url.search}`,
    };
    this.requests.push(request);
    const operation = path !== url.pathname && operationFor(service, method, path);
    this.breaches.push(
      ...!operation ? [`${request.line} is unknown`] : [
        ...departures(operation.query ?? {}, query, `${path} query`),
        ...departures({ ...operation.body, ...operation.unpublished }, body, `${path} body`),
      ],
    );
    let reply = await this.intercept(request);
    if (!reply) {
      reply = await (service === "owsec" ? this.#security(request) : this.#gateway(request));
      if (!this.isReal && !reply.status) {
        this.breaches.push(...departures(operation.reply, reply.body, `${path} reply`));
      }
    }
    if (reply.hangUp) return incoming.socket.destroy();
    outgoing.writeHead(reply.status ?? 200, {
      "Content-Type": "application/json",
      ...reply.headers,
    });
    outgoing.end(reply.text ?? JSON.stringify(reply.body));
  }

  #json = (value) => this.isReal ? value : JSON.stringify(value);

  #whyDenied({ token }) {
    const known = this.tokens.get(token);
    if (!known) return fault(403, 8, "8: Invalid token.");
    return known.expired ? fault(403, 9, "9: Expired token.") : null;
  }

  #security(request) {
    const { path, query, body, token } = request;
    if (path === "/systemEndpoints") {
      const endpoints = [{ type: "owsec", uri: this.url }, { type: "owgw", uri: this.advertised }];
      return this.#whyDenied(request) ?? { body: { endpoints } };
    }
    const old = query.grant_type && this.tokens.get(token);
    if (query.grant_type) {
      const given = this.isReal ? body.refreshToken : body.refresh_token;
      if (!old || old.expired || given !== old.refresh_token) {
        return fault(403, 14, "14: Cannot refresh.");
      }
      old.expired = true;
    } else if (body.userId !== LOGIN.username || body.password !== LOGIN.password) {
      return fault(403, 2, "2: Invalid credentials (username/password).");
    }
    const [access_token, refresh_token] = [crypto.randomUUID(), crypto.randomUUID()];
    const created = old && this.isReal ? old.created : this.tokens.size + 1;
    this.tokens.set(access_token, { refresh_token, created });
    return {
      body: {
        access_token,
        refresh_token,
        created,
        expires_in: this.tokenSeconds,
        token_type: "Bearer",
      },
    };
  }

  #status({ serial, connected, uuid, lastReportedUuid = uuid, rxBytes, firmware }) {
    const live = connected && { ipAddress: "192.0.2.7:40000", rxBytes, lastContact: 1_750_000_000 };
    const status = { serialNumber: serial, connected, UUID: lastReportedUuid, firmware };
    return { ...status, ...live || this.isReal && { lastContact: "" } };
  }

  #device({ serial, deviceType, configuration, firmware }) {
    const about = { serialNumber: serial, deviceType, firmware, manufacturer: "CIG WF196" };
    return { ...about, UUID: configuration.uuid, configuration: this.#json(configuration) };
  }

  #list({ offset = 0, limit = 100, countOnly }) {
    if (countOnly) return { count: this.devices.size };
    const page = [...this.devices.values()].slice(offset, offset + Math.min(limit, this.pageSize));
    const devicesWithStatus = page.map((device) => ({
      ...this.#device(device),
      ...this.#status(device),
      ...device.connected &&
        {
          started: 1_750_000_000,
          sessionId: device.sessionId,
          connectReason: device.connectReason,
        },
    }));
    return page.length > 0 || this.isReal ? { devicesWithStatus } : {};
  }

  #read(device, what) {
    const { state, health, uuid: UUID } = device;
    switch (what) {
      case "status":
        return this.#status(device);
      case "capabilities":
        return { serialNumber: device.serial, capabilities: this.#json(device.capabilities) };
      case "statistics":
        if (this.isReal) return state;
        return { values: state ? [{ UUID, recorded: 1, data: JSON.stringify(state) }] : [] };
      case "healthchecks":
        if (this.isReal) return { UUID, values: {}, ...health ?? { sanity: 0, recorded: 0 } };
        return { values: health ? [{ UUID, data: "{}", ...health }] : [] };
      default:
        return this.#device(device);
    }
  }

  async #gateway(request) {
    const { method, path, query, body } = request;
    const denied = this.#whyDenied(request);
    if (denied) return denied;
    if (path === "/devices") return { body: this.#list(query) };
    const [, , key, what] = path.split("/");
    if (method === "DELETE") return { status: this.waiting.delete(key) ? 204 : 404 };
    const device = this.devices.get(key);
    if (!device) return fault(404, 404, "404: Resource does not exist.");
    if (method === "POST") return await this.#command(device, what, body);
    const found = this.#read(device, what);
    return found ? { body: found } : fault(400, 1154, "1154: No statistics available.");
  }

  async #command(device, command, body) {
    const { serial: serialNumber } = device;
    const isKept = ["configure", "upgrade", "factory"].includes(command);
    if (!device.connected && !isKept) {
      return fault(400, 1033, "1033: Device is not currently connected.");
    }
    const config = command === "configure" && JSON.parse(body.configuration);
    if (config && this.isReal) config.uuid = ++this.#lastUuid;
    const isDeferred = command === "script" && (body.deferred !== false || body.when !== 0);
    const status = isDeferred
      ? { error: 0, result: "pending" }
      : device.connected
      ? await device.obey(command, config ? { config } : body)
      : null;
    if (command === "ping") {
      const latency = status ? 12.5 : 0;
      return {
        body: { serialNumber, latency: this.isReal ? `${latency.toFixed(3)}ms.` : latency },
      };
    }
    const UUID = crypto.randomUUID();
    const info = {
      UUID,
      command,
      serialNumber,
      details: this.#json(config ? { uuid: config.uuid, config } : {}),
    };
    if (!status) {
      if (isKept) this.waiting.add(UUID);
      return { body: { ...info, status: isKept ? "pending" : "failed", errorCode: 0 } };
    }
    if (config && status.error < 2) {
      Object.assign(device, { uuid: config.uuid, configuration: config });
    }
    const failed = status.error > 0 && !config;
    return {
      ...failed && this.isReal && { status: 400 },
      body: {
        ...info,
        status: failed ? "failed" : "completed",
        errorCode: status.error,
        errorText: status.text ?? "",
        results: this.#json({ serial: serialNumber, uuid: config?.uuid ?? device.uuid, status }),
      },
    };
  }
}

/** Without `tls`, its certificate is from a CA of its own. */
export async function startOwgw({ dialect = "real", tls } = {}) {
  const owgw = new StandIn(dialect);
  using folder = scratch();
  if (!tls) {
    const [ca, cert, key] = Object.values(await loopbackCertificate(folder)).map((file) =>
      readFileSync(file, "utf8")
    );
    [owgw.ca, tls] = [ca, { cert, key }];
  }
  const servers = ["owsec", "owgw"].map((service) =>
    createServer(
      tls,
      (incoming, outgoing) =>
        owgw.serve(service, incoming, outgoing).catch((error) => {
          // A controller that stops hangs up in mid-request.
          if (error.code !== "ECONNRESET") throw error;
        }),
    )
  );
  const listen = (ports) =>
    Promise.all(
      servers.map((server, index) => once(server.listen(ports[index], "127.0.0.1"), "listening")),
    );
  await listen([0, 0]);
  const ports = servers.map((server) => server.address().port);
  const [url, gatewayUrl] = ports.map((port) => `https://localhost:${port}`);
  const stop = () =>
    Promise.all(
      servers.filter(({ listening }) => listening).map((server) => {
        const closed = once(server.close(), "close");
        server.closeAllConnections();
        return closed;
      }),
    );
  return Object.assign(owgw, {
    url,
    gatewayUrl,
    advertised: gatewayUrl,
    stop,
    restart: () => listen(ports),
    async [Symbol.asyncDispose]() {
      await stop();
      assert.deepEqual(owgw.breaches, []);
    },
  });
}
