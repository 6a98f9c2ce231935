import * as agent from "../support/agent.ts";
import * as guests from "../support/guest-network.ts";
import { assert, moveToOwnNetwork, suite } from "../support/harness.ts";
import { assertHas } from "../support/samples.ts";
import { STAND_IN_NEEDS } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const suiteOfFile = suite("the agent's pings");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, ...guests.GUEST_NEEDS);
const { AP, nextRound, untilSettings } = agent;
const { filter, guestNetwork, ROUTER, runIn, SERVERS, TEST_VLAN, VLAN_DEVICE } = guests;

async function startPinging() {
  const rig = await agent.startWithAgent();
  await agent.addTunnel(rig.site);
  await agent.turnPingsOn(rig.site);
  await agent.patchZone(rig.site, { underlayPings: true });
  await untilSettings(rig.ap, /portal\.test[^]*UNDERLAY='.+'/);
  return rig;
}

test("it leases, resolves and pings on the test VLAN, and counts what nftables drops", async () => {
  await using rig = await startPinging();
  const { site, ap } = rig;
  await using far = await guestNetwork(ap);
  ap.write("etc/resolv.conf", "nameserver 127.0.0.1\n");
  const own = async () => (await ap.shell("ip -4 route; cat /etc/resolv.conf")).stdout;
  const all = async () => await own() + (await ap.shell("ip -4 addr; ip rule")).stdout;
  const [ownBefore, allBefore] = [await own(), await all()];

  const first = nextRound(site, ap);
  await agent.hurry(ap, async () => /192\.168\.50\.77\/32/.test(await all()), 0);
  assert.equal(await own(), ownBefore);
  const whole = {
    success: true,
    failedStep: null,
    sent: 5,
    received: 5,
    loss: 0,
    fullSize: { bytes: 1500, answered: true },
  };
  const round = await first;
  assertHas(round, {
    stale: false,
    notRunning: [],
    mtuBlackHole: null,
    underlay: { address: ap.controllerAddress, ...whole },
    clientExperience: {
      vlan: TEST_VLAN,
      success: true,
      leasedAddress: "192.168.50.77",
      gateway: ROUTER,
      targets: [
        { target: SERVERS[0], address: SERVERS[0], ...whole },
        { target: "portal.test", address: SERVERS[1], ...whole },
      ],
    },
  });
  const { rttMin, rttAvg, rttMax } = round.clientExperience.targets[0];
  assert.ok(0 < rttMin && rttMin <= rttAvg && rttAvg <= rttMax);
  assert.equal(await all(), allBefore);

  await filter(
    far,
    `ip daddr ${SERVERS[0]} icmp sequence { 1, 3 } drop`,
    `ip daddr ${SERVERS[1]} drop`,
  );
  await filter(null, "icmp type echo-request icmp sequence 2 drop");
  assertHas(await nextRound(site, ap), {
    underlay: { received: 4, loss: 20 },
    clientExperience: {
      success: true,
      targets: [{ received: 3, loss: 40 }, { success: false, failedStep: "ping", loss: 100 }],
    },
  });
  await filter(null);
  await filter(far);

  const asked = () => [far.logged(/DHCPACK/), far.logged(/query\[A\] portal\.test/)];
  assert.deepEqual(asked(), [1, 1]);
  ap.skip(120);
  await nextRound(site, ap);
  assert.deepEqual(asked(), [2, 2]);

  const { points } = await site.get(`${AP}/pings/series?target=portal.test&resolution=raw`);
  assert.deepEqual(points.map(({ received }) => received), [5, 0, 5]);
});

test("a full-size packet that is lost is named a black hole, with its place", async () => {
  await using rig = await startPinging();
  const { site, ap } = rig;
  await using far = await guestNetwork(ap);
  const blackHole = async () => (await nextRound(site, ap)).mtuBlackHole;
  await filter(far, `ip daddr != ${ROUTER} ip length > 1400 drop`);
  assert.match(await blackHole(), /1500 bytes are lost beyond the gateway of VLAN 1101/);

  // The AP could fragment its own ping, where a client's packet would not fit the tunnel.
  await filter(far);
  await runIn(ap.network, `link set ${VLAN_DEVICE} mtu 1400`);
  assert.match(await blackHole(), /1500 bytes are lost in the tunnel, on VLAN 1101/);

  await agent.patchZone(site, { greMtu: 1400 });
  await untilSettings(ap, /TEST_MTU='1400'/);
  await filter(null, "icmp type echo-request ip length 1500 drop");
  assertHas(await nextRound(site, ap).finally(() => filter(null)), {
    clientExperience: { gatewayFullSize: { bytes: 1400, answered: true } },
    mtuBlackHole: /1500 bytes are lost on the way to the AP's own gateway/,
  });
});

test("the step that fails is named", async () => {
  await using rig = await startPinging();
  const { site, ap } = rig;
  await agent.patchZone(site, { underlayPings: false, pingTargets: ["absent.test"] });
  await untilSettings(ap, /absent\.test/);
  const failedStep = async () => (await nextRound(site, ap)).clientExperience.failedStep;
  assert.equal(await failedStep(), "no-gre");

  await using far = await guestNetwork(ap);
  // A veth of this name is in the way of the VLAN device, on a kernel that could make one.
  await runIn(ap.network, `link set ${VLAN_DEVICE} down`, `link set ${VLAN_DEVICE} name aside`);
  await runIn(ap.network, "link add airledger0 type veth");
  assert.equal(await failedStep(), "no-vlan");

  // As where a WLAN uses the VLAN.
  await runIn(
    ap.network,
    `link set aside name ${VLAN_DEVICE}`,
    "link add br-guests type bridge",
    `link set ${VLAN_DEVICE} master br-guests up`,
    "link set br-guests up",
  );
  await filter(far, "udp dport 67 drop");
  assert.equal(await failedStep(), "dhcp");
  await filter(far);
  assert.equal(await failedStep(), "dns");

  await runIn(ap.network, "address add 192.168.50.77/32 dev eth0");
  assert.equal(await failedStep(), "address-in-use");
  await runIn(ap.network, "address del 192.168.50.77/32 dev eth0");
  await agent.patchZone(site, { pingTargets: ["portal.test"] });
  await untilSettings(ap, /portal\.test/);
  assert.equal(await failedStep(), null);
});

suiteOfFile.run();
