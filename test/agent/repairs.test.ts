import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { AP, hurry, startWithAgent } from "../support/agent.ts";
import { runIn } from "../support/guest-network.ts";
import { assert, moveToOwnNetwork, ROOT, suite, until } from "../support/harness.ts";
import { STAND_IN_NEEDS } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const suiteOfFile = suite("the agent's repairs");
const test = suiteOfFile.needing(...STAND_IN_NEEDS);

/** From an AP with a guest WLAN in VLAN 20, just after a keyed client left that VLAN. */
const CUT_OFF = readFileSync(join(ROOT, "test/fixtures/lab/bridge-vlans.txt"), "utf8");

const untilRepairs = ({ site, ap }, repairs) =>
  hurry(ap, async () => String((await site.get(`${AP}/agent`)).repairs) === String(repairs));

const port = (name, bridge) => [`link add ${name} type veth`, `link set ${name} master ${bridge}`];

test("a VLAN that is taken off the WAN port is put back, and no other", async () => {
  await using rig = await startWithAgent();
  const { ap } = rig;
  // The stand-in's own eth0 carries its connection, and cannot be a port.
  const table = CUT_OFF.replace("eth0", "wan0");
  ap.write("etc/config/event", "event.config.wan_port=wan0\n");
  ap.write(
    "etc/config/network",
    `network.@bridge-vlan[1].vlan='20'
network.@bridge-vlan[1].ports='wan0:t'
network.@bridge-vlan[2]=bridge-vlan
network.@bridge-vlan[2].vlan='4050'
`,
  );
  ap.write("state/link-events");
  await runIn(
    ap.network,
    "link add name up type bridge",
    ...["wan0", "wlan0", "wlan1", "wlan0-1", "wlan2", "wlan2-1"].flatMap((name) =>
      port(name, "up")
    ),
  );
  await untilRepairs(rig, ["fragments"]);

  const added = () =>
    ap.calls(/^bridge vlan add/).map((call) => call.split(" ").slice(4).join(" "));
  // One port has just joined the bridge, and the other is a spare's, which leads nowhere.
  ap.write(
    "state/vlans",
    `${table}wlan2 1 PVID Egress Untagged\nwlan2-1 4050 PVID Egress Untagged\n`,
  );
  await untilRepairs(rig, ["vlans", "fragments"]);
  assert.deepEqual(added(), ["wan0 vid 20"]);

  // As after the WLAN that shared a keyed client's VLAN is deleted. The AP's clock stands still.
  await runIn(ap.network, ...port("wlan2-v50", "up"));
  appendFileSync(ap.path("state/link-events"), "7: wan0: <UP> master up\n");
  await until(() => added().length > 2);
  assert.deepEqual(added(), ["wan0 vid 20", "wlan2-v50 vid 50 pvid untagged", "wan0 vid 50"]);

  await ap.shell("/etc/init.d/airledger-agent stop");
  await until(async () => !/link-events/.test((await ap.shell("ps")).stdout));
});

test("each new untagged tunnel is made to fragment, and a failure is reported", async () => {
  await using rig = await startWithAgent();
  const { ap } = rig;
  ap.write("etc/config/network", `network.gre.peeraddr=${ap.controllerAddress}\n`);
  const tunnel = port("gre4t-gre", "up1v0");
  await runIn(ap.network, "link add up1v0 type bridge", ...tunnel);
  const repaired = () => ap.calls(/^fragment /);
  await until(() => repaired().length > 0);
  await ap.shell("sleep 10");
  assert.deepEqual(repaired(), [`fragment gre4t-gre ${ap.address} ${ap.controllerAddress}`]);

  ap.write("state/no-rtnl");
  await runIn(ap.network, "link del gre4t-gre", ...tunnel);
  await untilRepairs(rig, ["vlans"]);
  ap.remove("state/no-rtnl");
  await untilRepairs(rig, ["vlans", "fragments"]);
});

suiteOfFile.run();
