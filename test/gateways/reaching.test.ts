import { HOUR, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { register, startManaged } from "../support/owgw/site.ts";
import { fault, LOGIN, startOwgw } from "../support/owgw/stand-in.ts";
import { startSite } from "../support/site.ts";

const test = suite("reaching a gateway");
const serialOf = (number) => `903cb3cc${number.toString(16).padStart(4, "0")}`;
const signIns = (owgw) => owgw.count(/^POST \/oauth2$/);

test("a gateway that cannot be used is offline, with the reason", async () => {
  await using owgw = await startOwgw();
  await using site = await startSite();
  const reasonWith = async (fields, intercept = () => {}) => {
    owgw.intercept = intercept;
    const { id, online, reason } = await register(site, owgw, fields);
    await site.delete(`/gateways/${id}`);
    return online ? "online" : reason;
  };
  const atSignIn = (reply) => ({ path }) => path === "/oauth2" && reply;
  const atList = (reply) => ({ path }) => path === "/devices" && reply;
  for (
    const [expected, fields, intercept] of [
      [/^online$/, {}],
      [/^online$/, { url: `${owgw.url}/api/v1/` }],
      [/refuses the user name or the password/, { password: "wrong" }],
      [/certificate of an unknown CA/, { ca: undefined }],
      [/certificate for another name/, { serverName: "other.example.com" }],
      [/127.0.0.1:1 refuses the connection/, { url: "https://127.0.0.1:1" }],
      [/127.0.0.1:1 refuses the connection/, { gatewayUrl: "https://127.0.0.1:1" }],
      [/password changed first/, {}, atSignIn(fault(403, 1, "1: Password change required."))],
      [/second factor/, {}, atSignIn({ body: { uuid: "a", question: "mfa challenge" } })],
      [/must be OWSEC's/, {}, atSignIn({ status: 404, text: "<html>" })],
      [/OWSEC answered 302/, {}, atSignIn({ status: 302, headers: { Location: owgw.gatewayUrl } })],
      [/OWSEC answered 500: no \*{8}$/, {}, atSignIn(fault(500, 500, `no ${LOGIN.password}`))],
      [
        /lists no OWGW/,
        {},
        ({ path }) => path === "/systemEndpoints" && { body: { endpoints: [] } },
      ],
      [/something other than its API/, {}, atList({ text: "<html>" })],
      [/something other than its API/, {}, atList({ body: { devicesWithStatus: "none" } })],
      [/larger than/, {}, atList({ text: " ".repeat(17 << 20) })],
      [/OWGW answered 403: 7: Access denied/, {}, atList(fault(403, 7, "7: Access denied."))],
      [/hung up/, {}, atList({ hangUp: true })],
    ]
  ) assert.match(await reasonWith(fields, intercept), expected);

  // OWSEC may give an address that works only inside its own deployment.
  owgw.advertised = owgw.gatewayUrl.replace("localhost", "127.0.0.2");
  assert.equal(await reasonWith({}), "online");
  owgw.advertised = "ftp://localhost:1";
  assert.match(await reasonWith({}), /must be https/);
  const told = JSON.stringify([await site.events(), site.logs]);
  assert.ok([LOGIN.password, ...owgw.tokens.keys()].every((secret) => !told.includes(secret)));
});

test("bad settings are refused by field, and a password does not follow a new address", async () => {
  await using managed = await startManaged();
  const { site, gateway, owgw } = managed;
  const refusalOf = async (fields) => {
    const body = { name: "Other", url: "https://localhost:1", ...LOGIN, ...fields };
    const { status, json } = await site.request("POST", "/gateways", { body });
    return `${status} ${json.detail}`;
  };
  for (
    const [fields, expected] of [
      [{ url: "owgw.example.com:16001" }, /^400 url: must be a URL/],
      [{ url: "http://owgw.example.com" }, /^400 url: must be https/],
      [{ url: "https://me:pw@localhost" }, /^400 url: must not hold a user/],
      [{ url: "https://[fe80::1]" }, /^400 url: must not be a link-local/],
      [{ password: "********" }, /^400 password: is the mask/],
      [{ ca: "none" }, /^400 ca: must be PEM/],
      [{ kafka: { brokers: ["kafka"] } }, /^400 kafka.brokers.0: must be host:port/],
      [{ name: "tip" }, /^409 Another gateway has this name/],
      [{ url: owgw.url }, /^409 It is registered already/],
    ]
  ) assert.match(await refusalOf(fields), expected);

  const url = owgw.url.replace("localhost", "127.0.0.1");
  await assert.rejects(site.patch(gateway.route, { url }), /given again/);
  assert.equal((await site.patch(gateway.route, { name: "Renamed" })).syncEnabled, true);
  const moved = await site.patch(gateway.route, { url, password: LOGIN.password });
  assert.deepEqual([moved.online, moved.syncEnabled, moved.password], [true, false, undefined]);
});

for (const dialect of ["published", "real"]) {
  test(`tokens are renewed before they end, and after they are refused (${dialect})`, async () => {
    await using managed = await startManaged({ dialect });
    const { site, gateway, owgw, device } = managed;
    assert.equal(signIns(owgw), 1);
    site.clock.step(0.9 * HOUR);
    await gateway.poll();
    // OWSEC's refreshed token ends when the old one does.
    assert.deepEqual([owgw.count(/grant_type/), signIns(owgw)], [1, dialect === "real" ? 2 : 1]);

    const before = signIns(owgw);
    owgw.expireTokens();
    await site.post(`/access-points/${SERIAL}/reboot`);
    await until(() => device.sent("reboot").length > 0);
    await gateway.poll();
    assert.deepEqual([device.sent("reboot").length, signIns(owgw)], [1, before + 1]);
    assert.equal((await site.events({ type: "GatewayStatusChanged" })).length, 1);
    assert.deepEqual(await site.events({ type: "AccessPointDisconnected" }), []);
  });

  test(`an empty list, short pages and odd entries are all read (${dialect})`, async () => {
    await using owgw = await startOwgw({ dialect });
    await using site = await startSite();
    await site.patch("/settings", { autoApprove: true });
    const gateway = await register(site, owgw);
    assert.deepEqual([gateway.online, gateway.accessPoints, gateway.syncEnabled], [true, 0, false]);

    owgw.pageSize = 7;
    for (let number = 0; number < 30; number++) {
      owgw.add(serialOf(number), { connected: number < 20 });
    }
    owgw.add("no serial");
    owgw.add(serialOf(99), { deviceType: "switch" });
    await gateway.untilShown({ accessPoints: 30, accessPointsOnline: 20 });
    const { items } = await site.api.list("/access-points");
    assert.deepEqual([
      ...new Set(items.map(({ approval, gatewayId }) => `${approval} ${gatewayId}`)),
    ], [`pending ${gateway.id}`]);
    assert.deepEqual([items[0].address, items[29].compatible, items[29].connectionReason], [
      "192.0.2.7",
      "cig_wf196",
      'Not connected to gateway "TIP"',
    ]);
    const listed = (await site.api.list(`${gateway.route}/devices`)).items;
    assert.deepEqual([listed.length, listed.at(-1).reason], [31, "It is no access point"]);
    assert.deepEqual(owgw.writes(), []);
  });
}

test("a list that ignores the offset ends, and an AP that slips out of it stays online", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, owgw } = managed;
  const other = { serialNumber: serialOf(1), connected: false };
  owgw.intercept = ({ path }) =>
    path === "/devices" && { body: { devicesWithStatus: [other, null] } };
  await gateway.poll();
  assert.deepEqual([
    (await site.get(gateway.route)).accessPoints,
    (await site.accessPoint()).online,
  ], [2, true]);
  owgw.devices.clear();
  await gateway.untilAp({ online: false, connectionReason: "It has left the gateway" });
});

test("one unreadable device costs no other, and a gateway that fails after its list does not flap", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, owgw, device } = managed;
  owgw.intercept = ({ path }) => path.includes(serialOf(1)) && fault(500, 500, "Bad record");
  owgw.add(serialOf(1));
  await gateway.untilShown({ online: true, accessPointsOnline: 2 });

  owgw.intercept = ({ path }) => path.startsWith("/device/") && fault(503, 503, "Busy");
  device.rxBytes++;
  await gateway.untilShown({ online: false });
  await gateway.poll();
  assert.deepEqual(
    (await site.events({ type: "GatewayStatusChanged" })).map(({ data }) => data.online),
    [true, false],
  );
});

test("an outage is backed off from, raises one notice, and ends by itself", async () => {
  await using managed = await startManaged();
  const { site, gateway, owgw, device } = managed;
  const { clock } = site;
  const tries = [];
  let reply = fault(503, 503, "Restarting");
  owgw.intercept = ({ path }) => path === "/devices" && tries.push(clock.now()) && reply;
  await gateway.tickUntil(() => tries.length === 2);
  assert.equal((await site.accessPoint()).online, true);
  await gateway.untilShown({ online: false, reason: "OWGW answered 503: Restarting" });
  await gateway.untilAp({ online: false, connectionReason: /Its gateway is offline/ });
  await gateway.tickUntil(() => tries.length === 5);
  reply = fault(429, 10, "Slow down", { "Retry-After": "45" });
  await gateway.tickUntil(() => tries.length === 6);
  reply = fault(503, 503, "Restarting");
  const waits = tries.slice(1).map((time, index) => time - tries[index]);
  assert.ok(waits.every((wait, index) => wait >= 2 * SECOND * 2 ** index), `${waits}`);

  await owgw.stop();
  const kinds = async () => (await site.get("/notices")).items.map(({ kind }) => kind);
  await until(async () => (await kinds()).length > 0 || clock.advance(MINUTE));
  await gateway.untilShown({ reason: /refuses the connection/ });
  assert.deepEqual(await kinds(), ["gateway-offline"]);
  await assert.rejects(
    site.get(`${gateway.route}/diff`),
    /Gateway "TIP": .* refuses the connection/,
  );
  await site.post("/wlans", { ssid: "Meanwhile", encryption: "open" });

  owgw.intercept = () => {};
  await owgw.restart();
  clock.advance(MINUTE);
  await gateway.untilAp({ online: true, configStatus: "applied" });
  assert.match(JSON.stringify(device.configuration), /Meanwhile/);
  await until(async () => (await kinds()).length === 0);
});

test("a gateway that asks for a pause, or refuses the password, is left alone that long", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, owgw } = managed;
  const waitAfter = async (path, reply) => {
    const tries = [];
    owgw.intercept = (request) =>
      request.path === path && tries.push(site.clock.now()) === 1 && reply;
    await until(() => tries.length > 1 || site.clock.advance(tries.length ? 5 * SECOND : SECOND));
    await gateway.poll();
    return tries[1] - tries[0];
  };
  assert.ok(
    await waitAfter("/devices", fault(429, 10, "Slow", { "Retry-After": "90" })) >= 90 * SECOND,
  );
  owgw.expireTokens();
  assert.ok(await waitAfter("/oauth2", fault(403, 2, "No")) >= 5 * MINUTE);
});

test("a restart takes the gateway's APs up again, with no push and no report twice", async () => {
  using data = scratch();
  await using owgw = await startOwgw();
  const device = owgw.add(SERIAL, { connectReason: "crashlog" });
  device.report({ unit: { uptime: 60, localtime: 1 } }, 100);
  const types = async (site) =>
    (await site.events({ serial: SERIAL })).map(({ type }) => type).filter((type) =>
      /^(State|Health|ConfigurationSent)/.test(type)
    );
  {
    await using site = await startSite({ dataDir: data.path });
    const gateway = await register(site, owgw);
    await site.untilShown({ online: true });
    await site.post(`/access-points/${SERIAL}/approve`);
    await gateway.enable();
    await until(async () => (await types(site)).length === 3);
    await site.untilShown({ configStatus: "applied" });
  }
  const reads = owgw.count(/healthchecks/);
  device.lastReportedUuid = 1;
  await using site = await startSite({ dataDir: data.path });
  await site.untilShown({ online: true, configStatus: "applied" });
  await until(() => owgw.count(/healthchecks/) > reads);
  device.report({ unit: { uptime: 120, localtime: 61 } });
  await until(async () => (await types(site)).length > 3 || site.clock.advance(SECOND));
  assert.deepEqual((await types(site)).sort(), [
    "ConfigurationSent",
    "HealthcheckReceived",
    "StateReceived",
    "StateReceived",
  ]);
  assert.deepEqual((await site.get("/notices")).items, []);
  const [{ id }] = (await site.get("/gateways")).items;
  const [{ confirmed, warning }] = (await site.get(`/gateways/${id}/diff`)).items;
  assert.deepEqual([confirmed, warning], [true, null]);
});

test.run();
