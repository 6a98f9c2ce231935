import { adoptWithAgent, AP, hurry, untilAgent } from "../support/agent.ts";
import { startCluster } from "../support/cluster.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";
import { filter } from "../support/guest-network.ts";

moveToOwnNetwork();
const suiteOfFile = suite("the agent's failover");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, "nats-server", "nft");

const env = {
  AIRLEDGER_HOSTNAME: "controller.test",
  AIRLEDGER_AP_LISTEN: "0.0.0.0:0",
  AIRLEDGER_AGENT: "on",
};
const portOf = (node) => Number(node.gateway.address.split(":")[1]);
const dialled = (ap) => JSON.parse(ap.read("etc/ucentral/gateway.json")).port;
const restarts = (ap) => ap.calls(/^ucentral restart/).length;

async function adopt(cluster, ap) {
  await until(async () => (await cluster.a.get("/nodes")).items.length === 3);
  await adoptWithAgent(cluster.a, ap);
  const { node } = await cluster.a.untilShown({ configStatus: "applied" });
  if (node !== "a") await cluster.a.post(`${AP}/move`, { node: "a" });
  await cluster.a.untilShown({ node: "a", online: true });
  await untilAgent(cluster.a, "running");
  await until(() => ap.read("etc/airledger/agent/endpoints")?.trim().split("\n").length === 3);
}

test("it obeys a move, leaves a killed node at once, and waits only when all have failed", async () => {
  await using cluster = await startCluster({ sqlite: true, env });
  await using ap = await startStandIn();
  const { a, b, c } = cluster;
  await adopt(cluster, ap);
  const pushes = (await a.events({ type: "ConfigurationSent" })).length;
  assert.ok(pushes > 0);

  await filter(null, `tcp dport ${portOf(b)} reject with tcp reset`);
  await a.post(`${AP}/move`, { node: "b" });
  const { moveFailure } = await until(async () => {
    const shown = await a.accessPoint();
    return shown.moveFailure && shown;
  }).finally(() => filter(null));
  assert.match(JSON.stringify(moveFailure), /The AP cannot reach controller\.test/);
  await a.post(`${AP}/move`, { node: "b" });
  await a.untilShown({ node: "b" });

  // The AP's clock stands still, so none of this comes from waiting.
  await untilAgent(a, "running");
  await Promise.all([b, c].map((node) => node.stop("SIGKILL")));
  await a.untilShown({ node: "a", online: true });
  assert.equal(dialled(ap), portOf(a));
  // So the client did not apply its configuration again, which would interrupt Wi-Fi.
  assert.equal((await a.events({ type: "AccessPointConnected" })).at(-1).data.cause, "recovery");
  assert.equal((await a.events({ type: "ConfigurationSent" })).length, pushes);

  await untilAgent(a, "running");
  const before = restarts(ap);
  await a.stop("SIGKILL");
  for (let round = 0; round < 3; round++) {
    const last = ap.read("tmp/airledger/agent/fail-over-at");
    await hurry(ap, () => ap.read("tmp/airledger/agent/fail-over-at") !== last);
  }
  assert.deepEqual([restarts(ap), dialled(ap)], [before, portOf(a)]);

  // As stock discovery does in a long outage.
  ap.write("etc/ucentral/gateway.json", "{}");
  const again = await cluster.startNode("a", {
    env: { AIRLEDGER_AP_LISTEN: `0.0.0.0:${portOf(a)}` },
  });
  await hurry(ap, () => dialled(ap) === portOf(a));
  await again.untilShown({ node: "a", online: true });
});

test("a render under way is not cut short, and a client that cannot connect is dialled ever less", async () => {
  await using cluster = await startCluster({ sqlite: true, env });
  await using ap = await startStandIn();
  await adopt(cluster, ap);
  ap.write("state/applying");
  ap.write("usr/share/ucentral/ucentral.uc", "while [ -e /state/applying ]; do sleep 1; done");
  await ap.shell("sh /usr/share/ucentral/ucentral.uc >/dev/null 2>&1 &");
  ap.write("state/hold-online");
  const before = restarts(ap);
  await cluster.a.stop("SIGKILL");
  await ap.shell("sleep 15");
  assert.equal(restarts(ap), before);

  // As just after a boot.
  ap.remove("tmp/ucentral.uci");
  ap.remove("state/applying");
  let [now, waits] = [ap.uptime(), []];
  while (waits.length < 10) {
    const at = await until(() => {
      const at = Number(ap.read("tmp/airledger/agent/fail-over-at"));
      return at > now && at;
    });
    waits.push(at - now);
    ap.skip(at - now);
    now = at;
  }
  assert.deepEqual(waits, [15, 15, 15, 30, 60, 120, 240, 480, 960, 960]);
  assert.equal(ap.read("tmp/ucentral.restart"), null);
});

test("a node's address is noted only where it works and the name does not; a gone node is no fallback", async () => {
  await using cluster = await startCluster({ sqlite: true, env });
  await using ap = await startStandIn();
  await adopt(cluster, ap);
  const fallback = () => JSON.parse(ap.read("etc/ucentral/gateway.flash")).port;
  const first = cluster.nodes.find((node) => portOf(node) === fallback());
  await first.post(`/nodes/${first.name}/drain`);
  await until(() => fallback() !== portOf(first));
  assert.equal(ap.read("etc/airledger/gateway.json"), ap.read("etc/ucentral/gateway.json"));
  await untilAgent(first, "running");

  async function tell(address) {
    await ap.shell(
      `echo "HOSTS='${address} controller.test'" >/tmp/s; mv /tmp/s /tmp/airledger/settings; sleep 5`,
    );
    ap.skip(10);
    await ap.shell("sleep 10");
  }
  const [right, others] = [ap.read("etc/hosts"), "192.0.2.1 b.controller.test # airledger\n"];
  await tell("127.0.0.9");
  assert.equal(ap.read("etc/hosts"), right);
  ap.write("etc/hosts", `127.0.0.9 controller.test # airledger\n${others}`);
  await tell(ap.controllerAddress);
  await until(() =>
    ap.read("etc/hosts") === `${ap.controllerAddress} controller.test # airledger\n${others}`
  );
});

test("a boot picks among the nodes, and option 224 follows the choice, unless it is another's", async () => {
  await using cluster = await startCluster({ sqlite: true, env });
  await using ap = await startStandIn({ version: "v4.0.0" });
  await adopt(cluster, ap);
  const picked = new Set();
  await until(async () => {
    await ap.shell("/etc/init.d/airledger-agent boot");
    return picked.add(dialled(ap)).size === 3;
  });
  assert.deepEqual([...picked].sort(), cluster.nodes.map(portOf).sort());

  const afterLease = async (option) => {
    ap.write("state/option", option);
    await ap.shell("cp /state/option /tmp/dhcp-option-224; /etc/udhcpc.user.d/00-airledger");
    return ap.read("tmp/dhcp-option-224");
  };
  assert.equal(await afterLease("controller.test:1"), `controller.test:${dialled(ap)}`);
  assert.equal(await afterLease("other.test:15002"), "other.test:15002");

  const hex = (text) => new TextEncoder().encode(text).toHex();
  const inHex = async (option) =>
    (await ap.shell(`opt224=${hex(option)}; . /etc/udhcpc.user; printf %s $opt224`)).stdout;
  assert.equal(await inHex("controller.test"), hex(`controller.test:${dialled(ap)}`));
  assert.equal(await inHex("controller.test.other:1"), hex("controller.test.other:1"));

  const elsewhere = '{"server":"other.test","port":1}';
  ap.write("etc/ucentral/gateway.json", elsewhere);
  await ap.shell("/etc/init.d/airledger-agent boot");
  assert.equal(ap.read("etc/ucentral/gateway.json"), elsewhere);
});

suiteOfFile.run();
