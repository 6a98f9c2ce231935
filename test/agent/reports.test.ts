import { AGENT_VERSION } from "../../src/adapters/ap-tool/agent-program.ts";
import { pingOffsetOf } from "../../src/projections/expected-state/agent-settings.ts";
import { addTunnel, AP, patchZone, turnPingsOn } from "../support/agent.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { noticesIn, untilOpen } from "../support/notices.ts";
import { clockAtMidnight } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("the agent's reports");

const TARGET = "203.0.113.1";
const echoes = (...rtts) => ({ address: TARGET, sent: 5, rtts });
const pinged = (...rtts) => ({ vlan: 1101, targets: [{ target: TARGET, ...echoes(...rtts) }] });

async function pingingAp(site) {
  await site.token();
  await addTunnel(site);
  await turnPingsOn(site, [TARGET]);
  await patchZone(site, { underlayPings: true });
  const ap = await site.adopt();
  return async (pings, led = { state: "ready", board: "colour" }) => {
    ap.notify("airledger.agent", { version: AGENT_VERSION, repairs: ["fragments"], led, pings });
    await site.flush(ap);
    site.clock.advance(MINUTE);
  };
}

test("figures are worked out from each reply's time, and pooled over rounds", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const report = await pingingAp(site);
  await report({ client: pinged(10, 14, 11, 21), underlay: echoes(1) });
  assertHas(await site.get(`${AP}/pings/latest`), {
    underlay: { loss: 80, rttAvg: 1, jitter: null },
    clientExperience: {
      targets: [{ loss: 20, rttMin: 10, rttAvg: 14, rttMax: 21, jitter: 5.667 }],
    },
  });
  await report({ client: pinged(44) });
  await report({ client: { vlan: 1101, failed: "dhcp", targets: [] } });
  const series = (query) => site.get(`${AP}/pings/series?${query}`);
  const pooled = {
    rounds: 3,
    failedRounds: 1,
    sent: 10,
    received: 5,
    rtt: { min: 10, avg: 20, max: 44 },
    loss: { avg: 50 },
  };
  assertHas((await series(`target=${TARGET}&resolution=2h`)).points, [pooled]);
  site.clock.advance(130 * MINUTE);
  await report({ underlay: echoes(3) });
  assertHas((await series(`target=${TARGET}&resolution=2h`)).points, [pooled]);
  assertHas((await series("resolution=raw")).points, [{ rtt: { avg: 1 } }, { rtt: { avg: 3 } }]);
  assert.equal((await site.events({ type: "PingsMeasured" })).length, 4);
});

test("three bad rounds open a notice that names the step, and good ones clear it", async () => {
  await using site = await startSite();
  const report = await pingingAp(site);
  const bad = { client: { vlan: 1101, failed: "dhcp", targets: [] }, underlay: echoes(1, 1, 1) };
  const good = { client: pinged(1, 1, 1, 1), underlay: echoes(1, 1, 1, 1) };
  for (const pings of [bad, bad, good, bad, bad]) await report(pings);
  assert.deepEqual(await noticesIn(site), []);
  await report(bad);
  const open = (await noticesIn(site)).sort((a, b) => a.kind.localeCompare(b.kind));
  assertHas(open, [
    { kind: "client-pings", severity: "critical", reason: /VLAN 1101: No DHCP server/ },
    { kind: "underlay-pings", severity: "warning", reason: /40% of the pings/ },
  ]);
  for (let round = 0; round < 3; round++) await report({ ...good, underlay: bad.underlay });
  await untilOpen(site, [{ kind: "underlay-pings" }]);
  await patchZone(site, { underlayPings: false });
  await untilOpen(site, []);
});

test("three rounds that lose full-size packets open a notice, which silence does not clear", async () => {
  await using site = await startSite();
  const report = await pingingAp(site);
  const sized = (atGateway, atTarget) => {
    const client = pinged(1, 1, 1, 1, 1);
    client.targets[0].fullSize = { bytes: 1500, answered: atTarget };
    return { client: { ...client, gatewayFullSize: { bytes: 1500, answered: atGateway } } };
  };
  const thrice = async (pings) => {
    for (let round = 0; round < 3; round++) await report(pings);
    return (await noticesIn(site)).filter(({ kind }) => kind === "mtu-black-hole");
  };
  assert.deepEqual(await thrice(sized(false, true)), []);
  assertHas(await thrice(sized(true, false)), [{ severity: "warning", reason: /beyond the/ }]);
  const inTunnel = [{ severity: "critical", reason: /^MTU black hole.* in the tunnel/ }];
  assertHas(await thrice(sized(false, false)), inTunnel);
  assertHas(await thrice({ client: pinged() }), inTunnel);
  assert.deepEqual(await thrice(sized(true, true)), []);
});

test("an odd field costs that field, and an AP cannot name a target of its own", async () => {
  await using site = await startSite();
  const report = await pingingAp(site);
  const client = { vlan: 1101, targets: [{ target: "other.test", ...echoes(1) }] };
  await report({ client, underlay: echoes(1, 2, 3, 4, 5, 6, 7) }, { state: "<b>" });
  assertHas(await site.get(`${AP}/pings/latest`), {
    clientExperience: null,
    underlay: { received: 5, loss: 0, rttMax: 5 },
  });
  assertHas(await site.get(`${AP}/agent`), { version: AGENT_VERSION, led: null });
  await report("nonsense", { state: "radius-unreachable", about: "$(reboot)", board: "none" });
  const { led } = await site.get(`${AP}/agent`);
  assert.equal(led.reason, "A WLAN's RADIUS servers cannot be reached");
  site.clock.advance(2 * MINUTE);
  assert.equal((await site.get(`${AP}/pings/latest`)).stale, true);
});

test("a new site pings nothing, and says why", async () => {
  await using site = await startSite();
  await site.adopt();
  const { time, notRunning } = await site.get(`${AP}/pings/latest`);
  assert.deepEqual([time, notRunning.map(({ step }) => step)], [
    null,
    ["off", "no-vlan", "no-gre", "no-agent"],
  ]);
});

test("MACs in steps of 16 use every second of the minute", () => {
  const serials = Array.from(
    { length: 600 },
    (_, index) => (0x903cb3bb0000 + 16 * index).toString(16),
  );
  const seconds = [...new Set(serials.map(pingOffsetOf))].sort((a, b) => a - b);
  assert.deepEqual(seconds, [...Array(60).keys()]);
});

test.run();
