import { SqliteEventStore } from "../../src/adapters/sqlite/sqlite-event-store.ts";
import { migrate } from "../../src/app/migration/migrate.ts";
import { event } from "../conformance/event-store.ts";
import { openStore, prefixFor, someEventStoreDb } from "../support/eventstoredb.ts";
import { FakeClock, HOUR } from "../support/fake-clock.ts";
import { assert, scratch, silentLog, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { AIRLEDGER, run } from "../support/processes.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("migrating to EventStoreDB");

test("a site moves with its history, its secrets and its APs", async () => {
  using data = scratch();
  using server = await someEventStoreDb();
  const eventstorePrefix = prefixFor();
  const command = [
    ...AIRLEDGER,
    "migrate",
    "--to",
    server.url,
    "--eventstore-prefix",
    eventstorePrefix,
  ];
  const migrating = () => run(command, { env: { AIRLEDGER_DATA_DIR: data.path } });
  const history = async (site) =>
    (await site.events()).filter(({ stream }) => !["nodes", "audit"].includes(stream))
      .map(({ position: _, ...event }) => event).sort((a, b) => a.id.localeCompare(b.id));
  assert.match((await migrating()).stderr, /There is no log at/);

  let ap;
  const onSqlite = { dataDir: data.path, ...ON_SQLITE };
  {
    await using site = await startSite(onSqlite);
    await site.post("/wlans", { ssid: "Lobby", encryption: "wpa3", psk: "kept secret" });
    ap = await site.adopt();
    ap.notify("state", { state: { pad: "x".repeat(50_000) } });
    await site.flush(ap);
    assert.match((await migrating()).stderr, /Stop the controller first/);
  }
  const before = await startSite(onSqlite).then((site) =>
    history(site).finally(site[Symbol.asyncDispose])
  );

  await using cutOff = await openStore(server.url, { prefix: eventstorePrefix });
  await cutOff.markMigration("MigrationStarted");
  await assert.rejects(startSite({ eventstoreUrl: server.url, eventstorePrefix }), /is unfinished/);
  const first = await migrating();
  await assert.rejects(startSite(onSqlite), /was migrated to EventStoreDB/);
  assert.match(first.stdout, /^Copied (\d+) events\. Verified \1 events in 8 streams/);
  assert.match(first.stderr, /copying: (\d+) of \1 events/);
  assert.match((await migrating()).stdout, /^Copied 0 events\. Verified/);

  await using site = await startSite({
    dataDir: data.path,
    eventstoreUrl: server.url,
    eventstorePrefix,
  });
  assert.deepEqual(await history(site), before);
  assert.equal((await site.post("/audit/verify", {})).intact, true);
  const back = await site.connect(ap.identity, { greeting: { uuid: ap.uuid } });
  await site.patch(`/access-points/${SERIAL}`, { name: "Renamed" });
  const push = await back.nextPush();
  assert.deepEqual([push.params.config.unit.name, ssidsOf(push)[0].encryption.key], [
    "Renamed",
    "kept secret",
  ]);

  const late = await migrating();
  assert.match(late.stderr, /holds events that the source lacks/);
  assert.deepEqual([late.code, await cutOff.isHalfMigrated()], [1, false]);
});

async function withLogs(body) {
  using folder = scratch();
  using server = await someEventStoreDb();
  await using target = await openStore(server.url, { prefix: prefixFor() });
  const clock = new FakeClock();
  const source = new SqliteEventStore({ path: folder.file("log"), clock, log: silentLog });
  const write = (count) =>
    Promise.all(Array.from({ length: count }, (_, n) => {
      const stream = ["network", "ap-1", "messages-1", "messages-2"][Math.floor(n / 3) % 4];
      const attachment = new Uint8Array(n % 100 === 6 ? 400_000 : 10).fill(n);
      return source.append(stream, [event({ n }, { attachment })], "any");
    }));
  const through = (append) =>
    migrate({ source, target: { readAll: target.readAll.bind(target), append }, onProgress() {} });
  await body({ source, target, clock, write, through }).finally(() => source.close());
}

test("it resumes after each break, even if the source has run and expired events meanwhile", () =>
  withLogs(async ({ source, target, clock, write, through }) => {
    await source.setMaxAge("messages-1", 60);
    await write(700);
    for (const survived of [1, 40, 60]) {
      const sent = [];
      const breaking = (...args) => {
        if (sent.length >= survived) return Promise.reject(new Error("cut off"));
        sent.push(target.append(...args));
        return sent.at(-1);
      };
      await assert.rejects(through(breaking), /cut off/);
      await Promise.all(sent);
    }
    clock.step(HOUR);
    assert.equal(await source.removeExpired(), 174);
    await write(100);

    const { events, copied } = await through(target.append.bind(target));
    assert.ok(events === 626 && copied > 100 && copied < 626, `${copied} of ${events}`);
    const ids = (await target.readAll({ limit: 5000 })).map(({ id }) => id);
    assert.equal(new Set(ids).size, ids.length);
    const network = async (store) =>
      (await store.read("network", { limit: 5000 })).map(({ id, revision }) => [id, revision]);
    assert.deepEqual(await network(target), await network(source));
  }));

test("verification names a stream that was altered on the way", () =>
  withLogs(async ({ target, write, through }) => {
    await write(24);
    const spoil = (event) =>
      event.data.n === 19 ? { ...event, attachment: new Uint8Array(10) } : event;
    await assert.rejects(
      through((stream, events, expected) => target.append(stream, events.map(spoil), expected)),
      /Verification failed: stream messages-1 differs/,
    );
  }));

test.run();
