import { SqliteEventStore } from "../../src/adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { Ledger } from "../../src/app/runtime/ledger.ts";
import { newOrigin } from "../../src/app/runtime/origin.ts";
import { ProjectionRunner } from "../../src/app/runtime/projection-runner.ts";
import { RateLimiter } from "../../src/app/runtime/rate-limiter.ts";
import { Reconciler } from "../../src/app/runtime/reconciler.ts";
import { event } from "../conformance/event-store.ts";
import { DAY, FakeClock, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, silentLog, suite, until } from "../support/harness.ts";
import { faultyStore } from "../support/site.ts";

const test = suite("the core");

async function openNode(path, wrapStore = (store) => store) {
  const shared = { clock: systemClock, log: silentLog };
  const store = wrapStore(new SqliteEventStore({ path, ...shared }));
  const checkpoints = { load: () => null, save() {} };
  const projections = new ProjectionRunner({ store, checkpoints, ...shared });
  const close = () => projections.stop().then(() => store.close());
  await projections.start().catch((error) => close().then(() => Promise.reject(error)));
  const ledger = new Ledger({ store, projections, ...shared });
  const createZone = (name) =>
    ledger.execute(
      "network",
      { type: "CreateZone", id: crypto.randomUUID(), zone: { name } },
      newOrigin({ kind: "system", id: "test" }),
    );
  return { store, ledger, projections, createZone, [Symbol.asyncDispose]: close };
}

test("a change set that arrives event by event is folded whole", async () => {
  using folder = scratch();
  const oneByOne = (store) =>
    Object.assign(store, {
      async *subscribe(options) {
        for await (const batch of SqliteEventStore.prototype.subscribe.call(store, options)) {
          for (const event of batch.events) yield { ...batch, events: [event] };
          yield { ...batch, events: [] };
        }
      },
    });
  await using node = await openNode(folder.file("log"), oneByOne);
  const seen = [];
  node.projections.onEvent(() => seen.push(node.ledger.models.network.zones.size));
  const edits = ["a", "b", "c"].map((id) => ({ type: "CreateZone", id, zone: { name: id } }));
  const origin = newOrigin({ kind: "system", id: "test" });
  await node.ledger.execute("network", { type: "ApplyChangeSet", edits, comment: null }, origin);
  await node.createZone("d");
  assert.deepEqual(seen, [3, 3, 3, 3, 4]);
});

test("two writers on one log lose no update, and decide again after a conflict", async () => {
  using folder = scratch();
  await using a = await openNode(folder.file("log"));
  await using b = await openNode(folder.file("log"));
  const names = Array.from({ length: 10 }, (_, n) => `zone ${n}`);
  const results = await Promise.allSettled(
    names.flatMap((name) => [a.createZone(name), b.createZone(name)]),
  );
  const refusals = results.filter(({ reason }) => reason).map(({ reason }) => reason.kind);
  assert.deepEqual(refusals, Array(10).fill("conflict"));
  const stored = await a.store.read("network", { limit: 100 });
  assert.deepEqual(stored.map(({ data }) => data.name).sort(), names);
});

test("a write shows in the next read, and only conflicts are retried", async () => {
  using folder = scratch();
  const faults = faultyStore();
  await using node = await openNode(folder.file("log"), faults.wrapStore);
  const [created] = await node.createZone("one");
  assert.equal(node.ledger.models.network.zones.get(created.data.id).name, "one");
  faults.failure = new Error("broken");
  await assert.rejects(node.createZone("two"), /broken/);
  assert.deepEqual([faults.attempts, node.ledger.models.network.zones.size], [2, 1]);
});

test("an event from a newer release stops the read models, live and at start", async () => {
  using folder = scratch();
  await using node = await openNode(folder.file("log"));
  await node.store.append("network", [event({}, { type: "ZoneTeleported" })], "none");
  assert.match((await node.projections.ended).message, /newer release/);
  await assert.rejects(node.createZone("one"), { kind: "unavailable" });
  await assert.rejects(openNode(folder.file("log")), /newer release/);
});

test("a reactor runs once for many changes, and again after a failure", async () => {
  const clock = new FakeClock();
  const gate = Promise.withResolvers();
  const causes = [];
  const reconciler = new Reconciler("test", { clock, log: silentLog }, async (_, cause) => {
    causes.push(cause);
    await gate.promise;
    if (causes.length === 2) throw new Error("once");
  });
  reconciler.check("key", "first");
  await until(() => causes.length);
  for (const cause of ["second", "third"]) reconciler.check("key", cause);
  gate.resolve();
  await until(() => clock.timers.size);
  clock.advance(5 * SECOND);
  await until(() => causes.length === 3);
  await reconciler.stop();
  assert.deepEqual([causes, clock.timers.size], [["first", "third", "third"], 0]);
});

test("a rate limit refills, for each key, even after the clock is set back", () => {
  const clock = new FakeClock();
  const limiter = new RateLimiter(clock, { burst: 2, refillMs: SECOND });
  assert.deepEqual(["a", "a", "a", "b"].map((key) => limiter.take(key)), [true, true, false, true]);
  clock.step(-DAY);
  assert.equal(limiter.delay("a"), SECOND);
  clock.step(SECOND);
  assert.deepEqual([limiter.take("a"), limiter.take("a")], [true, false]);
});

test.run();
