import { Buffer } from "node:buffer";
import { Ajv2020 } from "ajv/dist/2020.js";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { SECOND } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { macOf, report, stateAt, station } from "../support/reports.ts";
import { startSite } from "../support/site.ts";

const test = suite("the API");

const WLAN = { ssid: "Lobby", encryption: "wpa2", psk: "12345678" };

const BAD_FIELDS = [
  ["/wlans", { ...WLAN, ssid: "é".repeat(17) }, "ssid", /32 bytes in UTF-8, not 34/],
  ["/wlans", { ...WLAN, ssid: "a\nset system.x=1" }, "ssid", /no line breaks/],
  ["/wlans", { ...WLAN, ssid: "\ud800" }, "ssid", /valid Unicode/],
  ["/wlans", { ...WLAN, ssid: undefined }, "ssid", /is required/],
  ["/wlans", { ...WLAN, psk: "short-x" }, "psk", /8 to 63/],
  ["/wlans", { ...WLAN, psk: "f".repeat(64) }, "psk", /8 to 63/],
  ["/wlans", { ...WLAN, psk: 12345678 }, "psk", /expected string/],
  ["/wlans", { ...WLAN, psk: "********" }, "psk", /is the mask/],
  ["/wlans", { ...WLAN, vlan: 4051 }, "vlan", /1 to 4050/],
  ["/wlans", { ...WLAN, bands: ["6G"] }, "bands", /6G does not allow wpa2/],
  ["/wlans", { ...WLAN, bands: [] }, "bands", /at least one/],
  ["/wlans", { ...WLAN, encryption: "wep" }, "encryption", /"wpa2-wpa3"/],
  ["/wlans", { ...WLAN, hiden: true }, "hiden", /not a known field/],
  ["/wlans", [], "body", /expected object/],
  ["/zones", { name: "a", country: "UK" }, "country", /ISO 3166/],
  ["/zones", { name: "a", country: "ZZ" }, "country", /ISO 3166/],
  ["/zones", { name: "  " }, "name", /not be empty/],
  ["/access-points", { mac: "90:3c:b3" }, "mac", /must be a MAC/],
  ["/accounts", { username: "a", role: "auditor", password: "short-x" }, "password", /at least 12/],
];

test("bad input names its field, quotes no secret and changes nothing", async () => {
  await using site = await startSite();
  const before = await site.events();
  for (const [route, body, field, message] of BAD_FIELDS) {
    const { status, headers, json, body: text } = await site.request("POST", route, { body });
    assert.deepEqual([status, json.status, headers["content-type"]], [
      400,
      400,
      "application/problem+json",
    ]);
    assert.deepEqual(json.errors.map((error) => error.field), [field]);
    assert.match(json.errors[0].message, message);
    assert.doesNotMatch(text, /short-x|12345678/);
  }
  assert.deepEqual(await site.events(), before);
});

test("a body is read as UTF-8 or marked UTF-16, and anything else is explained", async () => {
  await using site = await startSite();
  const post = (body, headers) => site.request("POST", "/zones", { body, headers });
  const json = (name) => JSON.stringify({ name });
  assert.equal((await post(`\ufeff${json("Café")}`)).json.name, "Café");
  assert.equal((await post(Buffer.from(`\ufeff${json("Entrée")}`, "utf16le"))).json.name, "Entrée");
  assert.match((await post(Buffer.from(json("Fumé"), "latin1"))).json.detail, /not UTF-8/);
  assert.match((await post('{\n"name": "a",}')).json.detail, /not valid JSON \(line 2 column 13\)/);
  assert.match(
    (await post(json("a"), { "Content-Type": "text/plain" })).json.detail,
    /Content-Type/,
  );
  assert.equal((await post(json("a".repeat(300_000)))).status, 413);
  assert.match(
    (await site.request("GET", "/nothing")).json.detail,
    /openapi\.json lists the routes/,
  );
});

test("lists page, filter and take any spelling of a MAC", async () => {
  await using site = await startSite();
  for (const n of [3, 1, 5, 2, 4]) {
    await site.post("/access-points", { mac: `0A-00-00-00-00-0${n}`, name: `Room ${n}` });
  }
  await site.post("/access-points/0a00.0000.0002/approve");
  const list = async (query) => {
    const { items, next } = await site.get(`/access-points?${query}`);
    return [items.map(({ serial }) => serial.at(-1)).join(""), next];
  };
  const [first, next] = await list("limit=3");
  await site.delete("/access-points/0a:00:00:00:00:03");
  assert.deepEqual([first, await list(`limit=2&cursor=${next}`)], ["123", ["45", null]]);
  assert.deepEqual(await list("approval=pending&online=false"), ["145", null]);
  assert.deepEqual([await list("search=00:04"), await list("search=room+5")], [["4", null], [
    "5",
    null,
  ]]);
  await assert.rejects(list("limit=0"), /limit: must be a whole number from 1 to 1000/);
});

test("events page in both directions, by stream, type and AP", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  for (let n = 0; n < 230; n++) ap.notify("log", { n });
  await site.flush(ap);
  const all = await site.events();
  const queries = {
    "": () => true,
    "stream=network": ({ stream }) => stream === "network",
    "type=LogReceived": ({ type }) => type === "LogReceived",
    "type=ZoneCreated": ({ type }) => type === "ZoneCreated",
    [`serial=${SERIAL}`]: ({ stream, data }) => stream.endsWith(SERIAL) || data.serial === SERIAL,
  };
  for (const [query, matches] of Object.entries(queries)) {
    const found = [];
    for (let cursor = ""; cursor !== null;) {
      const { items, next } = await site.get(`/events?limit=70&${query}${cursor}`);
      found.unshift(...items.reverse());
      cursor = next && `&cursor=${next}`;
    }
    assert.deepEqual(found, all.filter(matches), query);
  }
  for (const query of ["cursor=x", "stream=network&cursor=x", "type=Nonsense"]) {
    await assert.rejects(site.get(`/events?${query}`), { status: 400 });
  }
});

test("answers match the OpenAPI document", async () => {
  await using site = await startSite();
  await site.post("/wlans", WLAN);
  const ap = await site.adopt();
  for (const minute of [1, 2]) await report(site, ap, stateAt(minute, [station(1, minute)]));
  const document = await site.get("/openapi.json");
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  let checked = 0;
  for (const [path, { get }] of Object.entries(document.paths)) {
    const schema = get?.responses[200].content["application/json"]?.schema;
    // The catalogue is on the internet; its own test serves one.
    if (!schema || path.includes("{id}") || path === "/firmware-catalogue") continue;
    const times = (get.parameters ?? []).filter((one) => one.required && one.in === "query")
      .map(({ name }) => [name, new Date(site.clock.now()).toISOString()]);
    const route = path.replace("{serial}", SERIAL).replace("{name}", "localhost")
      .replace("{mac}", macOf(1)).replace("{type}", "ZoneChanged");
    const answer = await site.get(`${route}?${new URLSearchParams(times)}`);
    assert.ok(
      ajv.validate({ ...schema, components: document.components }, answer),
      `${path} ${ajv.errorsText()}`,
    );
    checked++;
  }
  assert.ok(checked >= 12);
  const body = document.paths["/wlans"].post.requestBody.content["application/json"].schema;
  assert.deepEqual(body.required, ["ssid", "encryption"]);
});

test("the change feed names what changed, and ends when its token is revoked", async () => {
  await using site = await startSite();
  const { id, token } = await site.post("/tokens", { name: "watcher" });
  const response = await fetch(`${site.url}/api/v1/changes`, {
    headers: { Authorization: `Bearer ${token}` },
  });
  let [heard, ended] = ["", false];
  response.body.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (heard += text) })).then(() => ended = true);
  const tickUntil = (probe) => until(() => probe() || site.clock.advance(SECOND));
  await site.post("/wlans", WLAN);
  await tickUntil(() => heard.includes('data: ["network"]'));
  await site.delete(`/tokens/${id}`);
  await tickUntil(() => ended);
  assert.doesNotMatch(heard, /accounts/);
});

test("health and metrics need no token, and name no AP", async () => {
  await using site = await startSite();
  await site.adopt();
  await site.post("/access-points", { mac: "0a0000000002" });
  for (const path of ["/healthz", "/readyz"]) {
    assert.equal((await httpRequest(site.url + path)).status, 200);
  }
  const { body } = await httpRequest(`${site.url}/metrics`);
  const expected = [
    'airledger_access_points{approval="approved"} 1',
    'airledger_access_points{approval="pending"} 1',
    "airledger_access_points_online 1",
    'airledger_frames_total{type="ResultReceived"} 1',
    'airledger_events_total{type="ConfigurationApplied"} 1',
  ];
  assert.deepEqual(expected.filter((line) => !body.split("\n").includes(line)), []);
  assert.ok(!body.includes(SERIAL));
});

test("off loopback the console speaks TLS, and its cookie is Secure", async () => {
  await using site = await startSite({ consoleListen: "0.0.0.0:0" });
  assert.match(site.url, /^https:\/\/localhost:/);
  const { headers } = await httpRequest(`${site.url}/api/v1/sessions`, {
    method: "POST",
    ca: site.gateway.ca,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...site.controller.firstLogin, cookie: true }),
  });
  assert.match(headers["set-cookie"][0], /; Secure/);
  assert.match(headers["content-security-policy"], /default-src 'none'/);
});

test.run();
