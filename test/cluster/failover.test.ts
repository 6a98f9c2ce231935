import { apsPerNode, startCluster, startFleet, untilAllApplied } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";

const test = suite("failover");
const withNats = test.needing("nats-server");

const holderIn = async (cluster, asked) =>
  cluster[(await asked.get("/nodes")).items.find(({ holdsLease }) => holdsLease)?.name];

/** Replays the log: at no point may an AP have two connections. */
async function assertNeverInTwoPlaces(node) {
  const open = new Set();
  for (const { type, stream } of await node.events()) {
    if (type === "AccessPointDisconnected") assert.ok(open.delete(stream), stream);
    if (type === "AccessPointConnected") assert.ok(!open.has(stream) && open.add(stream), stream);
  }
}

withNats(
  "after kill -9 of a node, its APs are on the others and nothing is lost or doubled",
  async () => {
    await using cluster = await startCluster();
    const victim = await holderIn(cluster, cluster.a);
    const [first, second] = cluster.nodes.filter((node) => node !== victim);
    const fleet = await startFleet(cluster, victim, 12, { agent: true });
    await victim.adopt();
    await untilAllApplied(first, 13);
    // Each AP has answered its configuration and its endpoint list.
    await until(async () => (await first.events({ type: "ResultReceived" })).length === 25);
    const pushes = await first.events({ type: "ConfigurationSent" });

    const acknowledged = [];
    let number = 0;
    const writers = Promise.allSettled(Array.from({ length: 4 }, async () => {
      while (number < 5000) {
        const name = `zone ${number++}`;
        await victim.post("/zones", { name });
        acknowledged.push(name);
      }
    }));
    await until(() => acknowledged.length >= 40);
    await victim.stop("SIGKILL");
    await writers;

    const stranded = await second.untilShown({ online: false });
    assert.equal(stranded.connectionReason, `Node ${victim.name} was lost`);
    const counts = await apsPerNode(first);
    assert.deepEqual([counts[victim.name], counts[first.name] + counts[second.name]], [0, 12]);
    assert.notEqual(await holderIn(cluster, second), victim);
    const { endpoints } = await first.get(`/access-points/${SERIAL}/expected-state`);
    assert.deepEqual(endpoints.map(({ name }) => name), [first.name, second.name]);
    await assertNeverInTwoPlaces(first);

    const stored = (await second.events({ type: "ZoneCreated" })).map(({ data }) => data.name);
    assert.equal(new Set(stored).size, stored.length);
    assert.deepEqual(acknowledged.filter((name) => !stored.includes(name)), []);
    assert.deepEqual(await first.events({ type: "ConfigurationSent" }), pushes);

    await first.post("/wlans", { ssid: "After", encryption: "open" });
    await until(() => fleet.every(({ files }) => JSON.stringify(files.active).includes("After")));
    // It comes back with an empty data directory: a node keeps nothing of its own.
    const back = await cluster.startNode(victim.name);
    assert.deepEqual(await back.api.list("/zones"), await first.api.list("/zones"));
    assert.equal((await first.get(`/nodes/${victim.name}`)).status, "up");
  },
);

withNats(
  "a frozen node is taken for lost, and on waking overwrites no newer connection",
  async () => {
    await using cluster = await startCluster();
    const { a, b, c } = cluster;
    const [stays, leaves] = [await a.adopt(), await a.adopt("0a0000000002")];
    a.signal("SIGSTOP");
    leaves.socket.terminate();
    const { serial, identity, uuid } = leaves;
    const moved = await b.connect(identity, { serial, greeting: { uuid } });
    await c.untilShown({ connectionReason: "Node a was lost" });

    a.signal("SIGCONT");
    await c.untilShown({ online: true, node: "a" });
    await until(() => a.printed.stderr.includes(`"AP disconnected","serial":"${serial}"`));
    assert.deepEqual(await apsPerNode(a), { a: 1, b: 1, c: 0 });
    await c.post("/wlans", { ssid: "After", encryption: "open" });
    for (const ap of [stays, moved]) await ap.applyNext();
    await untilAllApplied(c, 2);
    await assertNeverInTwoPlaces(c);
  },
);

withNats("a node that loses only the log hands over the lease", async () => {
  await using cluster = await startCluster();
  const holder = await holderIn(cluster, cluster.a);
  const other = cluster.nodes.find((node) => node !== holder);
  holder.toStore.stop();
  await until(async () => await holderIn(cluster, other) !== holder);
  const { status, healthy } = await other.get(`/nodes/${holder.name}`);
  assert.deepEqual([status, healthy], ["up", false]);
  holder.toStore.resume();
  await until(async () => (await other.get(`/nodes/${holder.name}`)).healthy);
  assert.equal(await holderIn(cluster, holder), await holderIn(cluster, other));
});

test.run();
