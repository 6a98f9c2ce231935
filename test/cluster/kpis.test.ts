import { startCluster } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { macOf, stateAt, station } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";

const test = suite("KPIs in a cluster");

const OTHER = "0a0000000002";

const send = (ap, minute, client) =>
  ap.notify("state", { uuid: ap.uuid, state: stateAt(minute, [station(client, minute)]) });

const volumes = async (node, serial) =>
  (await node.get(`/access-points/${serial}/kpis/series?resolution=raw`)).points
    .map(({ txBytes }) => txBytes);

test.needing("nats-server")(
  "each node samples its own APs, any answers, and a killed one's share goes on with no gap",
  async () => {
    await using cluster = await startCluster();
    const { a, b, c } = cluster;
    const [moving, staying] = [await a.adopt(), await b.adopt(OTHER)];
    for (const minute of [1, 2]) send(staying, minute, 2);
    for (let minute = 1; minute <= 300; minute++) send(moving, minute, 1);
    await until(async () => (await volumes(c, SERIAL)).length >= 5);
    await a.stop("SIGKILL");

    await c.untilShown({ online: false });
    const stored = (await c.events({ type: "StateReceived", serial: SERIAL })).length;
    const unbroken = (length) => [null, ...Array(length - 1).fill(60_000)];
    await until(async () => (await volumes(b, SERIAL)).length === stored);
    send(await c.connect(moving.identity, { greeting: { uuid: moving.uuid } }), stored + 1, 1);
    await until(async () => (await volumes(b, SERIAL)).length > stored);

    for (const node of [b, c]) {
      assert.deepEqual(await volumes(node, SERIAL), unbroken(stored + 1));
      assert.deepEqual(await volumes(node, OTHER), unbroken(2));
      assertHas(await node.get("/kpis/latest"), { clientCount: 2, reportingAccessPoints: 2 });
      assertHas(await node.get(`/clients/${macOf(1)}`), { sessions: [{ active: true }] });
    }
    const sampledBy = async (serial) =>
      (await c.events({ type: "KpiSampleRecorded", serial })).map(({ actor }) => actor.id);
    const [ofMoving, ofStaying] = [await sampledBy(SERIAL), await sampledBy(OTHER)];
    assert.deepEqual([ofMoving[0], ofMoving.at(-1), ...ofStaying], ["a", "c", "b", "b"]);

    const notices = async (query = "") => (await b.get(`/notices?${query}`)).items;
    assertHas(await notices(), [{ kind: "node-down", node: "a", reason: /found silent at/ }]);
    await cluster.startNode("a");
    await until(async () => (await notices()).length === 0);
    assertHas(await notices("status=cleared"), [{ clearReason: "The node is up again" }]);
  },
);

test.run();
