import { readFileSync, statSync, writeFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { GroupCommit } from "../../src/adapters/sqlite/group-commit.ts";
import { openLogDatabase } from "../../src/adapters/sqlite/log-database.ts";
import { SqliteEventStore } from "../../src/adapters/sqlite/sqlite-event-store.ts";
import { event, eventStoreConformance } from "../conformance/event-store.ts";
import { FakeClock, HOUR } from "../support/fake-clock.ts";
import { assert, scratch, silentLog, suite, until } from "../support/harness.ts";

function open() {
  const folder = scratch();
  const options = { path: folder.file("events.db"), clock: new FakeClock(), log: silentLog };
  const stores = [];
  const another = () => stores[stores.push(new SqliteEventStore(options)) - 1];
  const closeAll = () => Promise.all(stores.map((store) => store.close()));
  return {
    ...options,
    store: another(),
    another,
    reopen: () => closeAll().then(another),
    wait: (seconds) => options.clock.advance(seconds * 1000),
    [Symbol.asyncDispose]: () => closeAll().then(folder[Symbol.dispose]),
  };
}

eventStoreConformance("SQLite", open);

const test = suite("SQLite");

test("syncs every commit", () => {
  using folder = scratch();
  const database = openLogDatabase(folder.file("events.db"));
  assert.equal(database.prepare("PRAGMA synchronous").get().synchronous, 2);
  database.close();
});

test("commits writes made together once, and none of a group that fails", async () => {
  const database = new DatabaseSync(":memory:");
  database.exec("CREATE TABLE t (n INTEGER NOT NULL)");
  let commits = 0;
  const exec = database.exec.bind(database);
  database.exec = (sql) => {
    if (sql === "COMMIT") commits++;
    exec(sql);
  };
  const group = new GroupCommit(database);
  const insert = (n) => group.run(() => database.prepare("INSERT INTO t VALUES (?)").run(n));
  await Promise.all(Array.from({ length: 100 }, (_, n) => insert(n)));
  assert.equal(commits, 1);

  const results = await Promise.allSettled([insert(100), insert(null)]);
  assert.deepEqual(results.map(({ reason }) => reason.kind), ["unavailable", "unavailable"]);
  assert.match(group.problem, /cannot be written: NOT NULL/);
  await insert(101);
  assert.equal(group.problem, null);
  assert.equal(database.prepare("SELECT count(*) AS rows FROM t").get().rows, 101);
});

test("removes expired events by itself and uses their disk again", async () => {
  await using fixture = open();
  let { store } = fixture;
  await store.setMaxAge("frames", 60);
  await store.append("kept", [event()], "none");
  const sizes = [];
  const positions = [];
  for (let round = 0; round < 4; round++) {
    const frames = Array.from(
      { length: 300 },
      () => event({}, { attachment: new Uint8Array(2000) }),
    );
    positions.push((await store.append("frames", frames, "any")).position);
    fixture.clock.advance(HOUR);
    await until(async () => (await store.readAll({ limit: 5 })).length === 1);
    store = await fixture.reopen();
    sizes.push(statSync(fixture.path).size);
  }
  assert.ok(sizes[3] < sizes[0] * 1.2, `${sizes}`);
  assert.deepEqual([...new Set(positions)].sort(), positions);
});

test("the disk of truncated events is used again", async () => {
  await using fixture = open();
  const sizes = [];
  for (let round = 0, { store } = fixture; round < 4; round++) {
    const samples = Array.from(
      { length: 300 },
      () => event({}, { attachment: new Uint8Array(2000) }),
    );
    await store.truncate("kpi-a", (await store.append("kpi-a", samples, "any")).revision + 1);
    store = await fixture.reopen();
    sizes.push(statSync(fixture.path).size);
  }
  assert.ok(sizes[0] > 600_000 && sizes[3] < sizes[0] * 1.2, `${sizes}`);
});

test("metadata comes back whole, whichever of its ids repeat", async () => {
  await using fixture = open();
  const changes = [{}, { causationId: "a" }, { correlationId: "a" }, {
    correlationId: "a",
    causationId: "a",
  }, { later: 1 }];
  const events = changes.map((change) => {
    const made = event();
    return { ...made, metadata: { ...made.metadata, ...change } };
  });
  await fixture.store.append("a", events, "none");
  const metadataOf = (events) => events.map(({ metadata }) => metadata);
  assert.deepEqual(metadataOf(await fixture.store.read("a", { limit: 9 })), metadataOf(events));
});

test("sees what another connection to the file appends", async () => {
  await using fixture = open();
  const { signal } = new AbortController();
  const batches = fixture.store.subscribe({ categories: ["a"], signal });
  await batches.next();
  const next = batches.next();
  await fixture.another().append("a", [event({ n: 7 })], "none");
  fixture.wait(1);
  assert.deepEqual((await next).value.events[0].data, { n: 7 });
  await assert.rejects(fixture.store.append("a", [event()], "none"), { name: "RevisionConflict" });
});

test("refuses a file that is not its log, and leaves it as it was", () => {
  using folder = scratch();
  writeFileSync(folder.file("text"), "not a database ".repeat(100));
  const other = new DatabaseSync(folder.file("other"));
  other.exec("CREATE TABLE t (n)");
  other.close();
  const newer = openLogDatabase(folder.file("newer"));
  newer.exec("PRAGMA user_version = 3");
  newer.close();
  const causes = { text: /not a database/, other: /another program/, newer: /has format 3/ };
  for (const [name, cause] of Object.entries(causes)) {
    const before = readFileSync(folder.file(name));
    assert.throws(() => openLogDatabase(folder.file(name)), cause);
    assert.deepEqual(readFileSync(folder.file(name)), before);
  }
});

test.run();
