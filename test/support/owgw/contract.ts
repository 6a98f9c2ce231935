// The part of OWSEC's and OWGW's published APIs that Airledger uses: each operation's query
// parameters, and the fields of its request and reply, by type. gateways/contract.test.ts holds
// this table against TIP's OpenAPI files.
const typed = (type, names) => Object.fromEntries(names.split(" ").map((name) => [name, type]));
const [strings, integers, booleans] = ["string", "integer", "boolean"]
  .map((type) => (names) => typed(type, names));

const STATUS = {
  ...strings("serialNumber ipAddress firmware"),
  ...integers("UUID lastContact rxBytes"),
  connected: "boolean",
};
const DEVICE = {
  ...strings("serialNumber manufacturer configuration firmware"),
  deviceType: ["ap", "switch"],
  UUID: "integer",
};
const COMMAND = {
  ...strings("UUID command details serialNumber errorText results status"),
  errorCode: "integer",
};
const command = (fields) => ({ body: { serialNumber: "string", ...fields }, reply: COMMAND });
const when = "integer";

export const CONTRACT = {
  owsec: {
    "POST /oauth2": {
      query: { grant_type: "string" },
      body: strings("userId password refreshToken refresh_token"),
      reply: {
        ...strings("access_token refresh_token token_type uuid question"),
        ...integers("expires_in created"),
      },
    },
    "GET /systemEndpoints": { reply: { endpoints: { each: strings("type uri") } } },
  },
  owgw: {
    "GET /devices": {
      query: { ...integers("offset limit"), ...booleans("deviceWithStatus countOnly") },
      reply: {
        count: "integer",
        devicesWithStatus: {
          each: { ...DEVICE, ...STATUS, ...integers("started sessionId"), connectReason: "string" },
        },
      },
    },
    "GET /device/{serialNumber}": { reply: DEVICE },
    "GET /device/{serialNumber}/status": { reply: STATUS },
    "GET /device/{serialNumber}/capabilities": { reply: strings("serialNumber capabilities") },
    "GET /device/{serialNumber}/statistics": {
      query: { lastOnly: "boolean" },
      reply: { values: { each: { ...integers("recorded UUID"), data: "string" } } },
    },
    "GET /device/{serialNumber}/healthchecks": {
      query: { lastOnly: "boolean" },
      reply: { values: { each: { ...integers("recorded UUID sanity"), data: "string" } } },
    },
    "POST /device/{serialNumber}/configure": command({
      when,
      UUID: "integer",
      configuration: "string",
    }),
    "POST /device/{serialNumber}/upgrade": command({
      when,
      uri: "string",
      keepRedirector: "boolean",
    }),
    "POST /device/{serialNumber}/reboot": command({ when }),
    "POST /device/{serialNumber}/factory": command({ when, keepRedirector: "boolean" }),
    "POST /device/{serialNumber}/leds": command({
      when,
      duration: "integer",
      pattern: ["on", "off", "blink"],
    }),
    "POST /device/{serialNumber}/wifiscan": {
      ...command(booleans("verbose activeScan")),
      unpublished: { override_dfs: "boolean", bandwidth: "integer" },
    },
    "POST /device/{serialNumber}/script": command({
      when,
      deferred: "boolean",
      timeout: "integer",
      script: "string",
      type: ["shell"],
    }),
    "POST /device/{serialNumber}/ping": {
      body: { serialNumber: "string" },
      reply: { serialNumber: "string", latency: "number" },
    },
    "DELETE /command/{commandUUID}": {},
  },
};

export function operationFor(service, method, path) {
  return Object.entries(CONTRACT[service]).find(([route]) =>
    new RegExp(`^${route.replace(/{\w+}/g, "[^/]+")}$`).test(`${method} ${path}`)
  )?.[1];
}

/** Each way in which a value departs from its shape. */
export function departures(shape, value, place) {
  const wrong = [`${place} is ${JSON.stringify(value)}`];
  if (Array.isArray(shape)) return shape.includes(value) ? [] : wrong;
  if (shape === "integer") return Number.isInteger(value) ? [] : wrong;
  if (shape === "number") return Number.isFinite(value) ? [] : wrong;
  if (typeof shape === "string") {
    return value?.constructor.name.toLowerCase() === shape ? [] : wrong;
  }
  if (shape.each) {
    return Array.isArray(value)
      ? value.flatMap((item) => departures(shape.each, item, `${place}[]`))
      : wrong;
  }
  return Object.entries(value).flatMap(([name, part]) =>
    shape[name] ? departures(shape[name], part, `${place}.${name}`) : `${place}.${name} is unknown`
  );
}
