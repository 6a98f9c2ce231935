import { Buffer } from "node:buffer";
import { apsPerNode, readiness, startFleet, untilAllApplied } from "../support/cluster.ts";
import { logSettings } from "../support/eventstoredb.ts";
import { FakeClock, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { startNats } from "../support/nats-server.ts";
import { ADMIN_TOKEN, SERIAL } from "../support/operator.ts";
import { AIRLEDGER, output } from "../support/processes.ts";
import { startSite } from "../support/site.ts";

const test = suite("placing APs on nodes");

/** Nodes in this process, on one fake clock. */
function withNodes(title, names, body) {
  test.needing("nats-server")(title, async () => {
    await using owner = new AsyncDisposableStack();
    const folder = owner.use(scratch());
    const shared = {
      clock: new FakeClock(),
      natsUrl: owner.use(await startNats()).url,
      keyFile: folder.file("sealing.key"),
      eventstoreUrl: `sqlite:${folder.file("events.db")}`,
      ...logSettings(folder.path),
    };
    const nodes = {};
    for (const nodeName of names) {
      nodes[nodeName] = owner.use(await startSite({ ...shared, nodeName }));
    }
    await body({ ...nodes, owner, shared, clock: shared.clock });
  });
}

const untilHolding = (node, counts) =>
  until(async () => JSON.stringify(await apsPerNode(node)) === JSON.stringify(counts));

withNodes("150 and 50 APs become 147 and 53, with no push", ["a", "b"], async (tools) => {
  const { a, b, owner, clock } = tools;
  await startFleet(owner, a, 150);
  await startFleet(owner, b, 50, { from: 150 });
  await untilAllApplied(a, 200);
  assert.deepEqual(
    (await b.get("/nodes")).items.map((
      node,
    ) => [node.accessPoints, node.share, node.aboveThreshold]),
    [[150, 0.75, true], [50, 0.25, false]],
  );

  clock.advance(MINUTE);
  await untilHolding(a, { a: 147, b: 53 });
  const [{ data: { reason, moves } }, ...more] = await a.events({ type: "MovesOrdered" });
  assert.deepEqual([reason, moves.length, more], ["rebalance", 3, []]);
  for (const { serial } of moves) {
    assert.equal((await b.get(`/access-points/${serial}/expected-state`)).intendedNode, "b");
  }
  assert.equal((await a.api.list("/access-points", { node: "b" })).items.length, 53);
  await untilAllApplied(a, 200);
  assert.equal((await a.events({ type: "ConfigurationSent" })).length, 200);
});

withNodes(
  "a node that is turned off keeps its APs and takes no more",
  ["a", "b"],
  async ({ a, b }) => {
    const ap = await a.adopt();
    const { config } = await a.get(`/access-points/${SERIAL}/expected-state`);
    await b.patch("/nodes/a", { useForWss: false });
    const expected = await a.get(`/access-points/${SERIAL}/expected-state`);
    assert.deepEqual(expected.endpoints, [{
      name: "b",
      host: "localhost",
      port: b.controller.apPort,
    }]);
    assert.deepEqual(expected.config, config);
    await assert.rejects(a.dial(ap.identity), /503 Node a is not used for WSS management/);
    assert.match(await readiness(a, "/readyz/access-points"), /not used for WSS/);
    assert.equal(await readiness(a), "ready");

    const last = { status: 409, message: /"b" is the last one that takes APs/ };
    await assert.rejects(a.patch("/nodes/b", { useForWss: false }), last);
    await assert.rejects(a.post("/nodes/b/drain"), last);
    await a.flush(ap);
    assert.deepEqual([ap.closed, ap.received.length], [null, 1]);
    await a.patch("/nodes/a", { useForWss: true });
    await a.connect(ap.identity);
  },
);

withNodes("a drain spreads a node's APs over the others", ["a", "b", "c"], async (tools) => {
  const { a, b, owner } = tools;
  await startFleet(owner, a, 4);
  await startFleet(owner, a, 4, { from: 4, agent: true });
  await startFleet(owner, b, 2, { from: 8 });
  await untilAllApplied(a, 10);
  await until(async () => (await a.events({ type: "ResultReceived" })).length === 14);
  const cli = (line) =>
    output([...AIRLEDGER, ...line.split(" "), "--url", b.url, "--token", ADMIN_TOKEN]);
  await cli("node drain a");
  await untilHolding(b, { a: 0, b: 5, c: 5 });
  assert.match(await cli("node list"), /\na +localhost:\d+ +up +drained +0 +0% +below +yes\n/);
  const means = (await a.events({ type: "MoveStarted" })).map(({ data }) => data.by);
  assert.deepEqual(means.sort(), [...Array(4).fill("agent"), ...Array(4).fill("script")]);

  await cli("node update a --wss on");
  await cli("ap move 02cc00000005 a");
  await a.untilShown({ node: "a", intendedNode: "a" }, "02cc00000005");
  assert.match(await cli("ap ping 02cc00000005"), /node +a\n/);
  assert.equal((await a.events({ type: "ConfigurationSent" })).length, 10);
});

withNodes("a move that fails shows why, and is not repeated", ["a", "b"], async (tools) => {
  const { a, b, clock } = tools;
  const ap = await a.adopt();
  const move = (node) => b.post(`/access-points/${SERIAL}/move`, { node });
  await assert.rejects(move("z"), { status: 400, message: /There is no node "z"/ });
  assert.equal((await move("b")).intendedNode, "b");
  const call = await ap.nextPush();
  const script = Buffer.from(call.params.script, "base64").toString();
  assert.match(script, new RegExp(`^HOST='localhost'\nPORT='${b.controller.apPort}'$`, "m"));
  ap.answer(call, { error: 1, result: "The AP cannot reach it\n" }, ap.uuid);
  await b.untilShown({ moveFailure: "The AP cannot reach it", node: "a", configStatus: "applied" });

  await b.patch("/nodes/a", { useForWss: false });
  clock.advance(5 * SECOND);
  await a.flush(ap);
  assert.equal(ap.received.length, 2);
  await b.patch("/nodes/a", { useForWss: true });
  await a.connect(ap.identity, { greeting: { uuid: ap.uuid } });
  await b.untilShown({ moveFailure: null, intendedNode: null });
});

withNodes("behind one shared address, an AP is moved by hanging up", ["a"], async (tools) => {
  const { a, owner, shared } = tools;
  const ap = await a.adopt();
  owner.use(
    await startSite({ ...shared, nodeName: "b", apListen: `127.0.0.2:${a.controller.apPort}` }),
  );
  await a.post("/nodes/a/drain");
  assert.equal((await ap.untilClosed()).reason, "Moving to node b");
  assert.equal(ap.received.length, 1);
});

withNodes("a ping that the AP ignores times out, through any node", ["a", "b"], async (tools) => {
  const { a, b, clock } = tools;
  const ap = await a.adopt();
  const failure = assert.rejects(b.post(`/access-points/${SERIAL}/ping`), {
    status: 503,
    message: /The AP did not answer within 10 seconds/,
  });
  await ap.nextPush();
  clock.advance(10 * SECOND);
  await failure;
});

withNodes(
  "behind one address a move hangs up, even on an AP with an agent",
  ["a"],
  async (tools) => {
    const { a, owner, shared } = tools;
    owner.use(
      await startSite({ ...shared, nodeName: "b", apListen: `127.0.0.2:${a.controller.apPort}` }),
    );
    const ap = await a.adopt();
    ap.notify("airledger.agent");
    ap.answer(await ap.nextPush());
    await until(async () => (await a.get("/nodes")).items.length === 2);
    await a.post(`/access-points/${ap.serial}/move`, { node: "b" });
    await ap.untilClosed();
    assert.deepEqual((await a.events({ type: "MoveStarted" })).map(({ data }) => data.by), [
      "reconnect",
    ]);
  },
);

test.run();
