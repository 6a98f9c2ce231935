import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { parseEsdbUrl } from "../../src/adapters/esdb/address.ts";
import { packFrame } from "../../src/app/events/frame-packing.ts";
import { event, follow } from "../conformance/event-store.ts";
import { startStandIn } from "../support/eventstoredb-stand-in/server.ts";
import { openStore, prefixFor, relayToUrl, someEventStoreDb } from "../support/eventstoredb.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { loopbackCertificate } from "../support/server-certificate.ts";
import { startSite } from "../support/site.ts";
import { relayTo } from "../support/tcp-relay.ts";

const test = suite("EventStoreDB under faults");

const HASTY = { deadlineMs: 1_000, patienceMs: 1_500, retryMs: 10, probeMs: 50 };
const numbers = (events) => events.map(({ data }) => data.n);
const read = async (store, stream) => numbers(await store.read(stream, { limit: 1000 }));

test("stand-in: an append whose request or reply is lost is stored once", async () => {
  using standIn = await startStandIn();
  await using store = await openStore(standIn.url, { timing: { ...HASTY, patienceMs: 30_000 } });
  const cases = [["lose reply", "none"], ["lose reply", "any"], ["lose request", 1], [
    "lose request",
    "any",
  ]];
  for (const [n, [fault, expected]] of cases.entries()) {
    standIn.faults.push(fault);
    const result = await store.append("a", [event({ n })], expected);
    const [last] = await store.read("a", { backwards: true, limit: 1 });
    assert.deepEqual([result, standIn.faults], [{ revision: n, position: last.position }, []]);
  }
  assert.deepEqual(await read(store, "a"), [0, 1, 2, 3]);
});

test("stand-in: an unknown outcome is called that, and trying again doubles nothing", async () => {
  using standIn = await startStandIn();
  await using store = await openStore(standIn.url, { timing: { ...HASTY, patienceMs: 1 } });
  const events = [event({ n: 0 })];
  standIn.faults.push("lose reply");
  await assert.rejects(store.append("a", events, "any"), {
    kind: "unavailable",
    message: /no answer within 1000 ms\. The change may or may not have been stored/,
  });
  await until(() => !store.problem());
  assert.equal((await store.append("a", events, "any")).revision, 0);
  assert.deepEqual(await read(store, "a"), [0]);
});

for (const outage of ["stop", "freeze"]) {
  test(`through a ${outage}, calls fail clearly and a subscription misses nothing`, async () => {
    using server = await someEventStoreDb();
    using relay = await relayToUrl(server.url);
    const prefix = prefixFor();
    await using direct = await openStore(server.url, { prefix });
    await using store = await openStore(relay.url, { prefix, timing: HASTY });
    await using seen = follow(store, { categories: ["a"] });
    const write = async (from, to) => {
      for (let n = from; n < to; n++) {
        for (const stream of ["a", "b"]) await direct.append(stream, [event({ n })], "any");
      }
    };
    await write(0, 40);
    relay[outage]();
    await write(40, 80);
    assert.match(await until(() => store.problem()), /EventStoreDB at 127.0.0.1:\d+\) is unavail/);
    await assert.rejects(store.read("a", { limit: 1 }), { kind: "unavailable" });
    await assert.rejects(store.append("c", [event()], "any"), /The change was not stored/);

    relay.resume();
    await until(() => !store.problem());
    await write(80, 90);
    await until(() => seen.events.length >= 90);
    assert.deepEqual(numbers(seen.events), [...Array(90).keys()]);
    assert.deepEqual(await read(direct, "c"), []);
  });
}

test("stand-in: it follows the leader, and goes back to the URL when that one dies", async () => {
  using first = await startStandIn();
  const second = await startStandIn({ log: first.log });
  await using store = await openStore(first.url.replace("//", "//127.0.0.1:1,"));
  await using seen = follow(store, { categories: ["a"] });
  await store.append("a", [event({ n: 0 })], "none");
  first.leaderPort = second.port;
  await store.append("a", [event({ n: 1 })], 0);
  assert.equal(second.appendCalls, 1);
  second[Symbol.dispose]();
  first.leaderPort = null;
  await store.append("a", [event({ n: 2 })], 1);
  await until(() => seen.events.length >= 3);
  assert.deepEqual(numbers(seen.events), [0, 1, 2]);
});

test.needing("openssl")("stand-in: TLS and credentials, with no password in an error", async () => {
  using folder = scratch();
  const { caFile, certFile, keyFile } = await loopbackCertificate(folder);
  const tls = { cert: readFileSync(certFile), key: readFileSync(keyFile) };
  using standIn = await startStandIn({ tls, login: "ledger:p@ss/word" });
  const open = (password, query = `?tlsCAFile=${caFile}`) =>
    openStore(`esdb://ledger:${password}@127.0.0.1:${standIn.port}${query}`, { timing: HASTY });
  await using store = await open("p%40ss%2Fword");
  assert.equal((await store.append("a", [event()], "none")).revision, 0);

  const failsWith = (cause) => ({ message }) => cause.test(message) && !/secret/.test(message);
  await assert.rejects(open("secret"), failsWith(/access is denied/));
  await assert.rejects(open("secret", ""), failsWith(/certificate|issuer/i));
  await assert.rejects(open("secret", "?tls=perhaps"), failsWith(/true or false/));
  await assert.rejects(open("secret", "?tlsCAFile=/absent"), failsWith(/absent, was not found/));
  await assert.rejects(open("secret", "?tlsCA=x"), failsWith(/no option tlsCA;/));
  using elsewhere = await relayTo(standIn.port, { listenOn: "127.0.0.2" });
  const unnamed = `esdb://ledger:secret@127.0.0.2:${elsewhere.port}?tlsCAFile=${caFile}`;
  await assert.rejects(openStore(unnamed, { timing: HASTY }), failsWith(/not in the cert's list/));
  assert.throws(() => parseEsdbUrl("esdb://ledger:secret@"), failsWith(/must be esdb:/));
});

test("stand-in: events are plain JSON there, and only bulky frames are packed", async () => {
  using standIn = await startStandIn();
  await using store = await openStore(standIn.url);
  const [short, long] = ['{"method":"log"}', JSON.stringify({ pad: "x".repeat(5000) })];
  const events = [short, long].map((text) => event({ n: 1 }, { attachment: packFrame(text) }));
  await store.append("a", events, "none");
  const stored = standIn.log.stream("a");
  const json = (bytes) => JSON.parse(Buffer.from(bytes).toString());
  assert.deepEqual(Object.fromEntries(stored[0].system), {
    type: "Tested",
    "content-type": "application/json",
  });
  assert.deepEqual(json(stored[0].data), { n: 1, $attachment: { text: short } });
  assert.equal(json(stored[0].metadata).$correlationId, events[0].id);
  assert.ok(json(stored[1].data).$attachment.base64.length < 100);
});

test("stand-in: logs under different prefixes do not see each other", async () => {
  using standIn = await startStandIn();
  await using bare = await openStore(standIn.url);
  await using other = await openStore(standIn.url, { prefix: "other" });
  await other.setMaxAge("a", 60);
  await other.append("a", Array.from({ length: 450 }, () => event({ n: 2 })), "none");
  await bare.append("a", [event({ n: 1 })], "none");
  assert.deepEqual(numbers(await bare.readAll({ limit: 9 })), [1]);
  assert.deepEqual(numbers(await bare.readAll({ limit: 9, backwards: true })), [1]);
  assert.equal((await other.readAll({ limit: 1000 })).length, 450);
  for (const stream of ["other.a", "$$other.a", "airledger"]) {
    assert.deepEqual(await read(bare, stream), []);
  }
});

test("stand-in: a controller sets $maxAge, and leaves other stream metadata alone", async () => {
  using standIn = await startStandIn();
  const name = `$$messages-${SERIAL}`;
  const acl = { $acl: { $r: "auditors" } };
  const data = Buffer.from(JSON.stringify(acl));
  const system = [["type", "$metadata"], ["content-type", "application/json"]];
  standIn.log.append(name, [{ id: crypto.randomUUID(), system, metadata: "", data }], null);
  const metadata = async (revision) =>
    JSON.parse(Buffer.from((await until(() => standIn.log.stream(name)[revision])).data));

  await using site = await startSite({ eventstoreUrl: standIn.url, eventstorePrefix: "" });
  await site.post("/access-points", { mac: SERIAL });
  assert.deepEqual(await metadata(1), { ...acl, $maxAge: 3 * 86_400 });
  await site.patch("/settings", { messageRetentionDays: null });
  assert.deepEqual(await metadata(2), acl);
});

test("stand-in: an old server and a newer log format are refused", async () => {
  using old = await startStandIn({ version: "22.10.5" });
  await assert.rejects(openStore(old.url), /22.10.5 is too old/);
  using standIn = await startStandIn();
  await (await openStore(standIn.url)).close();
  standIn.log.stream("airledger")[0].data = Buffer.from('{"format":2}');
  await assert.rejects(openStore(standIn.url), /has format 2/);
});

test.run();
