import { DatabaseSync } from "node:sqlite";
import { readiness, startCluster, untilAllApplied } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";

const test = suite("outages");
const withNats = test.needing("nats-server");

const untilReady = (nodes, pattern = /^ready$/) =>
  Promise.all(nodes.map((node) => until(async () => pattern.test(await readiness(node)))));

withNats("without NATS, APs stay, edits still reach them, and only the dead are lost", async () => {
  await using cluster = await startCluster();
  const { a, b, c, nats } = cluster;
  const ap = await b.adopt();
  await nats.stop();
  await untilReady([a, b], /bus is unavailable.*NATS at 127.0.0.1/);
  assert.equal(await readiness(a, "/readyz/access-points"), "ready");
  await assert.rejects(a.post(`/access-points/${SERIAL}/ping`), {
    status: 503,
    message: /The AP is on node b. The bus is unavailable/,
  });

  // By the time c is found dead, a and b have gone unheard on the bus for just as long.
  await c.stop("SIGKILL");
  await until(async () => (await a.get("/nodes/c")).status === "lost");
  await a.post("/wlans", { ssid: "Lobby", encryption: "open" });
  assert.equal(ssidsOf(await ap.applyNext())[0].name, "Lobby");

  await nats.start();
  await untilReady([a, b]);
  await until(async () => (await a.get("/nodes/b")).healthy);
  const pong = a.post(`/access-points/${SERIAL}/ping`);
  ap.answer(await ap.nextPush(), undefined, ap.uuid);
  assert.equal((await pong).node, "b");
  assert.deepEqual((await a.events({ type: "NodeLost" })).map(({ data }) => data.name), ["c"]);
  assert.deepEqual(await a.events({ type: "AccessPointDisconnected" }), []);
});

const relays = (action) => ({ nodes }) => {
  for (const { toStore } of nodes) toStore[action]();
  return () => nodes.forEach(({ toStore }) => toStore.resume());
};

function lockFile({ folder }) {
  const database = new DatabaseSync(folder.file("events.db"));
  database.exec("PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE");
  return () => database.close();
}

const OUTAGES = [
  ["EventStoreDB stopped", {}, relays("stop"), /EventStoreDB at .* is unavailable/],
  ["EventStoreDB frozen", {}, relays("freeze"), /EventStoreDB at .* is unavailable/],
  ["the SQLite log locked", { sqlite: true }, lockFile, /cannot be written: database is locked/],
];

for (const [title, options, begin, cause] of OUTAGES) {
  withNats(
    `with ${title}, APs stay, writes fail clearly, and every frame is stored once`,
    async () => {
      await using cluster = await startCluster(options);
      const { a, b, c } = cluster;
      const ap = await b.adopt();
      const identity = await c.enrol("0a0000000002");
      const lines = Array.from({ length: 60 }, (_, n) => `line ${n}`);
      for (const log of lines.slice(0, 20)) ap.notify("log", { log });
      const end = begin(cluster);
      for (const log of lines.slice(20)) ap.notify("log", { log });
      const newcomer = await c.dial(identity, { serial: "0a0000000002" });
      newcomer.greet();

      await assert.rejects(a.post("/zones", { name: "Refused" }), { status: 503, message: cause });
      await untilReady(cluster.nodes, cause);
      assert.equal((await a.accessPoint()).node, "b");
      await until(async () => (await a.get("/nodes")).items.every(({ healthy }) => !healthy));

      end();
      await untilReady(cluster.nodes);
      await a.untilShown({ node: "c" }, newcomer.serial);
      await a.post("/wlans", { ssid: "Lobby", encryption: "open" });
      await ap.applyNext();
      await untilAllApplied(c, 1);
      const stored = await c.events({ type: "LogReceived", serial: SERIAL });
      assert.deepEqual(stored.map(({ data }) => data.frame.params.log), lines);
      assert.equal((await b.get("/zones")).items.length, 1);
      assert.equal((await a.events({ type: "AccessPointConnected" })).length, 2);
      assert.deepEqual([ap.closed, newcomer.closed, await a.events({ type: "NodeLost" })], [
        null,
        null,
        [],
      ]);
    },
  );
}

test.run();
