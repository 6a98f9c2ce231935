import { Heartbeats } from "../../src/app/cluster/heartbeats.ts";
import { FakeClock } from "../support/fake-clock.ts";
import { assert, silentLog, suite } from "../support/harness.ts";

const test = suite("heartbeats");

/** Runs a node that hears itself after each of these delays in turn, and counts its logged beats. */
async function loggedBeats(delays) {
  const [clock, run] = [new FakeClock(), { name: "a", instance: "1" }];
  const members = new Map([["a", { ...run, status: "up" }]]);
  let [hear, sent, logged] = [null, 0, 0];
  const heartbeats = new Heartbeats({
    clock,
    log: silentLog,
    store: { problem: () => null, read: () => [] },
    ledger: {
      models: { nodes: { members, leases: new Map() } },
      stamp: (fact) => fact,
      record: () => logged++,
    },
    bus: {
      subscribe: (_, listener) => (hear = listener, () => {}),
      publish: (_, beat) => clock.after(delays[sent++ % delays.length], () => hear(beat)),
    },
  }, run);
  for (let step = 0; step < 300; step++) {
    clock.advance(100);
    await new Promise((resolve) => setTimeout(resolve));
  }
  await heartbeats.stop();
  return logged;
}

test("a beat that comes just before one look and just after the next is no silence", async () => {
  // Nodes that start together beat and look at nearly the same moments.
  assert.equal(await loggedBeats([100, 100, 100, 1_900, 2_100, 1_900, 2_100, 1_900, 2_100]), 0);
  assert.ok(await loggedBeats([60_000]) > 0);
});

test.run();
