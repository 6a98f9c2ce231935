import { writeFileSync } from "node:fs";
import { connect } from "nats";
import { enroll } from "../../src/simulator/est-client.ts";
import { startCluster } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { ALL_RADIOS, SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";

const test = suite("three nodes");

for (const [log, options] of Object.entries({ EventStoreDB: {}, SQLite: { sqlite: true } })) {
  const check = (title, body) =>
    test.needing("nats-server")(`on ${log}, ${title}`, async () => {
      await using cluster = await startCluster(options);
      await body(cluster);
    });

  check(
    "any node takes any call, and changes and commands reach an AP on another",
    async (cluster) => {
      const { a, b, c, nodes } = cluster;
      assert.equal(new Set(nodes.map(({ gateway }) => gateway.ca)).size, 1);
      assert.equal(nodes.filter(({ printed }) => printed.stdout.includes("Password")).length, 1);
      const { token } = await a.post("/tokens", { name: "made on a" });
      assert.equal((await c.request("GET", "/zones", { token })).status, 200);

      await a.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
      const ap = await b.connect(await enroll(c.gateway, SERIAL, await a.token()));
      await c.post(`/access-points/${SERIAL}/approve`);
      await ap.applyNext();
      await a.post("/wlans", { ssid: "Lobby", encryption: "wpa3", psk: "sealed by node a" });
      assert.equal(ssidsOf(await ap.applyNext())[0].encryption.key, "sealed by node a");
      await c.untilShown({ configStatus: "applied", node: "b" });

      const pong = a.post(`/access-points/${SERIAL}/ping`);
      const ping = await ap.nextPush();
      assert.deepEqual([ping.method, ping.params], ["ping", { serial: SERIAL }]);
      ap.answer(ping, undefined, ap.uuid);
      assert.equal((await pong).node, "b");

      const watching = await c.api.open("GET", "/traffic?type=ResultReceived");
      const { id } = await a.post(`/access-points/${SERIAL}/blink`);
      ap.answer(await ap.nextPush(), undefined, ap.uuid);
      const route = `/access-points/${SERIAL}/commands/${id}`;
      await until(async () => (await c.get(route)).outcome === "succeeded");
      for await (const chunk of watching) if (String(chunk).includes(`messages-${SERIAL}`)) break;

      const changes = ["One", "Two", "Three"].map((ssid) => (
        { action: "create", kind: "wlan", fields: { ssid, encryption: "open" } }
      ));
      await c.post("/change-sets", { changes });
      assert.equal(ssidsOf(await ap.applyNext()).length, 4);
      await c.untilShown({ configStatus: "applied" });

      const again = await a.connect(ap.identity, { greeting: { uuid: ap.uuid } });
      assert.equal((await ap.untilClosed()).reason, "Replaced by a newer connection");
      await c.post(`/access-points/${SERIAL}/reconnect`);
      assert.equal((await again.untilClosed()).reason, "An operator asked for a reconnect");
      await b.untilShown({ online: false });
      await assert.rejects(b.post(`/access-points/${SERIAL}/ping`), { status: 409 });
      assert.deepEqual(again.received, []);
    },
  );

  check("edits made at once lose no update, and each shows at once everywhere", async (cluster) => {
    const { a, b, c, nodes } = cluster;
    const { id } = await a.post("/wlans", { ssid: "Lobby", encryption: "open" });
    for (let vlan = 1; vlan <= 15; vlan++) {
      await Promise.all([
        a.patch(`/wlans/${id}`, { vlan }),
        b.patch(`/wlans/${id}`, { name: `v${vlan}` }),
      ]);
      const shown = await c.get(`/wlans/${id}`);
      assert.deepEqual([shown.vlan, shown.name], [vlan, `v${vlan}`]);
    }

    const names = Array.from({ length: 100 }, (_, n) => `zone ${n}`);
    const answers = await Promise.all(
      nodes.flatMap((node) =>
        names.map((name) => node.request("POST", "/zones", { body: { name } }))
      ),
    );
    const count = (wanted) => answers.filter(({ status }) => status === wanted).length;
    assert.deepEqual([count(201), count(409)], [100, 200]);
    const created = await b.events({ type: "ZoneCreated" });
    assert.deepEqual(created.map(({ data }) => data.name).sort(), ["Default", ...names].sort());
  });
}

test.needing("nats-server")(
  "heartbeats add nothing to the log, and one node holds the lease",
  async () => {
    await using cluster = await startCluster();
    const { a, b, c, nats } = cluster;
    const before = await a.events();
    const listener = await connect({ servers: nats.url });
    const beats = listener.subscribe("airledger.nodes.*.beat");
    await until(() => beats.getReceived() >= 18);
    await listener.close();
    assert.deepEqual(await b.events(), before);
    const { items } = await c.get("/nodes");
    assert.deepEqual(items.map(({ name, status, healthy }) => [name, status, healthy]), [
      ["a", "up", true],
      ["b", "up", true],
      ["c", "up", true],
    ]);

    const [holder, ...others] = items.filter(({ holdsLease }) => holdsLease);
    assert.deepEqual(others, []);
    assert.equal(await cluster[holder.name].stop("SIGTERM"), 0);
    const survivor = holder.name === "a" ? b : a;
    assert.equal((await survivor.get(`/nodes/${holder.name}`)).status, "stopped");
    await until(async () => (await survivor.get("/nodes")).items.some((node) => node.holdsLease));
    await survivor.delete(`/nodes/${holder.name}`);
    await assert.rejects(survivor.delete(`/nodes/${survivor.name}`), /is running; stop it first/);
  },
);

test.needing("nats-server")("a node that cannot belong is refused, with the cause", async () => {
  await using cluster = await startCluster({ sqlite: true });
  const { a, folder, startNode } = cluster;
  await assert.rejects(startNode("a"), /Another node named "a" is running; give each its own/);
  await assert.rejects(
    startNode("d", { env: { AIRLEDGER_NATS_URL: "" } }),
    /only if all of them have/,
  );
  const env = { AIRLEDGER_KEY_FILE: folder.file("other.key") };
  await assert.rejects(startNode("d", { env }), /copy it from another node/);
  writeFileSync(env.AIRLEDGER_KEY_FILE, "ab".repeat(32));
  await assert.rejects(startNode("d", { env }), /not the one that this log was sealed with/);
  assert.deepEqual((await a.get("/nodes")).items.map(({ status }) => status), ["up", "up", "up"]);

  a.toBus.stop();
  await assert.rejects(startNode("a"), /Another node named "a" is running/);
  // A namesake that starts while the first cannot answer at all takes over; the first gives way.
  a.signal("SIGSTOP");
  const successor = await startNode("a");
  a.signal("SIGCONT");
  assert.equal(await a.exited, 1);
  assert.match(a.printed.stderr, /Another node named "a" is running/);
  assert.equal((await successor.get("/nodes/a")).status, "up");
});

test.needing("nats-server")(
  "a node with no bus is refused beside others, and takes APs alone",
  async () => {
    await using cluster = await startCluster();
    const withoutBus = (name) => cluster.startNode(name, { env: { AIRLEDGER_NATS_URL: "" } });
    await assert.rejects(withoutBus("d"), /is running on this log; nodes need AIRLEDGER_NATS_URL/);
    await cluster.a.post("/nodes/a/drain");
    await Promise.all(cluster.nodes.map((node) => node.stop("SIGKILL")));
    const alone = await withoutBus("a");
    assert.match(alone.printed.stdout, /Log +EventStoreDB at 127.0.0.1:\d+\n/);
    await alone.adopt();
  },
);

test.run();
