import { MINUTE } from "../support/fake-clock.ts";
import { followFeed, newAjv } from "../support/feed.ts";
import { assert, suite, until } from "../support/harness.ts";
import { GUESTS, PSK, signedIn } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { macOf, report, stateAt, station } from "../support/reports.ts";
import { compressed } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("the feed as server-sent events");

test("it holds every event, decoded, without secrets, and as the schemas say", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  await signedIn(site, "maria", "auditor");
  await site.post("/wlans", GUESTS);
  const { params: { config } } = await ap.applyNext();
  ap.send({
    method: "state",
    params: compressed({ serial: SERIAL, uuid: ap.uuid, state: stateAt(1, [station(1, 1)]) }),
  });
  ap.socket.send(
    `{"method":"event",\n"params":{"serial":"${SERIAL}","data":{"n":12345678901234567890}}}`,
  );
  ap.notify("log", { log: `The key is ${PSK}`, severity: 3 });
  ap.socket.send("not JSON");
  await report(site, ap, stateAt(2));
  site.clock.advance(20 * MINUTE);
  await until(async () => (await site.events({ stream: `kpi15m-${SERIAL}` })).length > 0);
  await site.post("/audit/verify");

  using feed = await followFeed(site, "after=start");
  const stored = await site.events();
  await until(() => feed.events.length >= stored.length);
  const events = feed.events.slice(0, stored.length);
  assert.deepEqual(
    events.map(({ id, sequence }) => [id, sequence]),
    stored.map(({ id, position }) => [id, position]),
  );

  const ajv = newAjv().addSchema(await site.get("/asyncapi.json"), "api");
  for (const event of events) {
    const type = event.type.replace("airledger.", "");
    assert.ok(
      ajv.validate(`api#/components/messages/${type}/payload`, event),
      `${type}: ${ajv.errorsText()}`,
    );
    assert.ok(
      Object.keys(event).every((name) => /^[a-z0-9]{1,20}$/.test(name)),
      "CloudEvents' rule for names",
    );
  }
  const first = (type) => events.find((event) => event.type === `airledger.${type}`);
  const schema = await site.get("/event-schemas/airledger.WlanCreated");
  assert.equal(first("WlanCreated").dataschema, schema.$id);
  assert.equal(ajv.validate(schema, { ...first("WlanCreated").data, psk: PSK }), false);
  assert.equal(first("StateReceived").data.frame.params.state.unit.uptime, 60);
  const { clients: [client], radios } = first("KpiSampleRecorded").data.kpis;
  assert.deepEqual([client.mac, client.rssi, client.snr, radios.length], [macOf(1), -55, 40, 3]);
  assert.ok(events.some(({ data }) => data.figures?.["radio 5G"]));
  const text = feed.texts.join();
  assert.match(text, /12345678901234567890/);
  for (
    const secret of [PSK, config.unit["system-password"], "$sealed", "eyJhbGci", "PRIVATE KEY"]
  ) {
    assert.ok(!text.includes(secret), secret);
  }
  assert.doesNotMatch(text, /Hash":"[0-9a-f]/);
});

test("it resumes with no gap and no repeat, and filters by subject", async () => {
  await using site = await startSite();
  const query = `subjects=airledger.events.network.*.RoomCreated,airledger.events.*.${SERIAL}.>`;
  const told = ({ events }) => events.map(({ type, data }) => data.name ?? type);
  let lastId;
  {
    using feed = await followFeed(site, query);
    lastId = await until(() => feed.lastId);
  }
  await site.post("/rooms", { name: "A" });
  {
    using feed = await followFeed(site, query, lastId);
    await site.post("/wlans", GUESTS);
    await site.token();
    await until(() => feed.events.length === 3);
    assert.deepEqual(told(feed), [
      "A",
      "airledger.AccessPointAdded",
      "airledger.EnrollmentTokenIssued",
    ]);
    ({ lastId } = feed);
  }
  await site.post("/rooms", { name: "B" });
  using feed = await followFeed(site, `after=start&${query}`, lastId);
  await site.post("/rooms", { name: "C" });
  await until(() => feed.events.length === 2);
  assert.deepEqual(told(feed), ["B", "C"]);

  const bad = [["after=999999999999999", /no position/], ["after=0", /no position/], [
    `after=${"0".repeat(15)}`,
    /no position/,
  ], [
    "subjects=airledger.nodes.>",
    /NATS pattern/,
  ], ["subjects=airledger.events.wlan.>", /categories are/]];
  for (const [query, cause] of bad) {
    assert.match((await site.request("GET", `/feed?${query}`)).json.detail, cause);
  }
  assert.deepEqual((await site.get("/feed/status")).state, "off");
});

test.run();
