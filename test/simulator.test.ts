import { DiallingPlan } from "../src/simulator/dialling-plan.ts";
import { RunningConfig, stateReport } from "../src/simulator/state-report.ts";
import { assert, suite } from "./support/harness.ts";

const test = suite("a simulated AP");

const NODES = ["a", "b", "c"].map((name) => ({ name, host: name, port: 1 }));
const attempts = (plan, count) =>
  Array.from({ length: count }, () => `${plan.next() / 1000}s ${plan.current}`);

test("with no list it waits ever longer for its one gateway", () => {
  assert.deepEqual(attempts(new DiallingPlan("a:1", Math.random), 3), [
    "10s a:1",
    "20s a:1",
    "30s a:1",
  ]);
});

test("it tries every other node at once, and waits only after them all", () => {
  const plan = new DiallingPlan("b:1", Math.random);
  assert.equal(plan.learn(NODES, null), false);
  assert.deepEqual(attempts(plan, 6), [
    "0s c:1",
    "0s a:1",
    "10s b:1",
    "0s c:1",
    "0s a:1",
    "20s b:1",
  ]);
});

test("it leaves for the intended node, and boots to a random one", () => {
  const plan = new DiallingPlan("a:1", () => 0.5);
  assert.deepEqual([plan.learn(NODES, "a"), plan.learn(NODES, "c")], [false, true]);
  assert.deepEqual(attempts(plan, 1), ["0s c:1"]);
  plan.boot();
  assert.equal(plan.current, "b:1");
});

test("its clients join only the SSIDs whose MAC filter admits them", () => {
  const macs = ["02:00:00:00:00:01", "02:00:00:00:00:02"];
  const stations = macs.map((mac, number) => ({
    number,
    mac,
    rssi: -50,
    connectedSeconds: 1,
    bytesToClient: 0,
    bytesFromClient: 0,
  }));
  function clientsUnder(mode) {
    const ssid = {
      name: "Staff",
      "wifi-bands": ["5G"],
      "access-control-list": { mode, "mac-address": [macs[0]] },
    };
    const config = RunningConfig.parse({
      uuid: 2,
      radios: [{ band: "5G", "channel-width": 40 }],
      interfaces: [{ ssids: [ssid] }],
    });
    const report = JSON.stringify(
      stateReport({ serial: "903cb3bb0001", config, stations, uptimeSeconds: 60, now: 1e12 }),
    );
    return macs.filter((mac) => report.includes(mac));
  }
  assert.deepEqual(clientsUnder("deny"), [macs[1]]);
  assert.deepEqual(clientsUnder("allow"), [macs[0]]);
});

test.run();
