import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { gzipSync } from "node:zlib";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { runBackup } from "../../src/cli/local/backup.ts";
import { runRebuild } from "../../src/cli/local/rebuild.ts";
import { runRestore } from "../../src/cli/local/restore.ts";
import { resumeAfter } from "../../src/app/feed/publisher.ts";
import { prefixFor, someEventStoreDb } from "../support/eventstoredb.ts";
import { followFeed } from "../support/feed.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { GUESTS, history, PSK } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { AIRLEDGER, output } from "../support/processes.ts";
import { report, stateAt } from "../support/reports.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("backup and restore");

/** Gives what a command printed. */
async function printedBy(command) {
  const [{ log, error }, lines] = [console, []];
  console.log = console.error = (line) => lines.push(line);
  await command().finally(() => Object.assign(console, { log, error }));
  return lines.join("\n");
}
const backUp = (file, options) => printedBy(() => runBackup(file, options));
const restore = (file, options) => printedBy(() => runRestore(file, options));

test("a backup taken under load restores, and an AP with a later configuration converges", async () => {
  using folder = scratch();
  const [dataDir, file] = [folder.file("data"), folder.file("backup")];
  const start = () => startSite({ ...ON_SQLITE, dataDir });
  let identity, held, lost, wlans;
  {
    await using site = await start();
    const ap = await site.adopt();
    ({ identity } = ap);
    const { id } = await site.post("/wlans", GUESTS);
    await ap.applyNext();
    await site.untilShown({ configStatus: "applied" });
    for (let minute = 1; minute < 200; minute++) ap.notify("state", { state: stateAt(minute) });
    // As its own process, which has the launcher's permissions and no more.
    const printed = await output([...AIRLEDGER, "backup", file, "--data-dir", dataDir]);
    assert.match(printed, /verified \d+ events/);
    wlans = await site.get("/wlans");
    await site.patch(`/wlans/${id}`, { psk: "set after the backup" });
    held = (await ap.applyNext()).params.uuid + 1_000;
    await site.flush(ap);
    [lost] = (await site.get("/events?limit=1")).items;
    await assert.rejects(restore(file, { dataDir, replace: true }), /Stop it first/);
  }
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.deepEqual(readdirSync(folder.path).sort(), ["backup", "data"]);
  assert.ok(!readFileSync(file).includes(PSK));
  await assert.rejects(restore(file, { dataDir }), /There is a log at .*--replace/);
  const [, aside] = /is now in (\S+)\nRestored and verified/.exec(
    await restore(file, { dataDir, replace: true }),
  );
  assert.ok(existsSync(`${aside}/events.db`));

  await using site = await start();
  assert.deepEqual(await site.get("/wlans"), wlans);
  assert.equal((await site.post("/audit/verify")).intact, true);
  assert.match(
    (await history(site, { type: "LogRestored" }))[0].sentence,
    /restored the log from a backup of 20/,
  );
  // Whoever read the lost events misses none of the new ones.
  using feed = await followFeed(site, "", lost.position);
  assert.equal((await until(() => feed.events[0])).type, "airledger.LogRestored");
  const { store } = site.controller.services;
  assert.equal(await resumeAfter(store, { id: lost.id, sequence: lost.position }), lost.position);
  assert.equal(
    await resumeAfter(store, { id: lost.id, sequence: feed.events[0].sequence }),
    undefined,
  );
  assert.equal(await resumeAfter(store, { id: lost.id, sequence: "0001-0001" }), undefined);

  // It runs a later one, and holds a still later one that it failed to apply.
  const ap = await site.connect(identity, { greeting: { uuid: held } });
  const first = await ap.nextPush();
  assert.ok(first.params.uuid > held);
  ap.answer(first, { error: 0, text: "Already applied." }, held + 500);
  const second = await ap.applyNext();
  assert.deepEqual([second.params.uuid, ssidsOf(second)[0].encryption.key], [held + 501, PSK]);
  await site.untilShown({ configStatus: "applied" });
});

test("a damaged backup, or the wrong key, is refused and changes nothing", async () => {
  using folder = scratch();
  const [dataDir, file] = [folder.file("data"), folder.file("backup")];
  await (await startSite({ ...ON_SQLITE, dataDir }))[Symbol.asyncDispose]();
  await backUp(file, { dataDir });
  await assert.rejects(backUp(file, { dataDir }), /exists already/);
  await assert.rejects(
    backUp(folder.file("x"), { dataDir: folder.file("none") }),
    /There is no log/,
  );
  const [good, log] = [readFileSync(file), readFileSync(`${dataDir}/events.db`)];
  const flipped = (at) =>
    Buffer.from(good).fill(
      good.at(at) ^ 1,
      ...[0, 1].map((n) => (at + good.length) % good.length + n),
    );
  writeFileSync(folder.file("other.key"), "ab".repeat(32));
  const cases = [
    [flipped(good.length >> 1), /checksum does not match/],
    [flipped(-256), /checksum cannot be read/],
    [good.subarray(0, good.length - 8192 - 256), /cut short/],
    [good.subarray(0, -1), /cut short/],
    [gzipSync(good), /unpack it first/],
    [Buffer.alloc(0), /not a backup/],
    [good, /is not the one that this log was sealed with/, folder.file("other.key")],
    [good, /is missing/, folder.file("absent.key")],
  ];
  for (const [bytes, cause, keyFile] of cases) {
    writeFileSync(folder.file("given"), bytes);
    await assert.rejects(restore(folder.file("given"), { dataDir, keyFile, replace: true }), cause);
    assert.deepEqual(readFileSync(`${dataDir}/events.db`), log);
    assert.deepEqual(readdirSync(dataDir).filter((name) => /restoring|replaced/.test(name)), []);
  }
  assert.match(await restore(file, { dataDir, check: true }), /can be restored/);
  assert.match(
    await restore(`${dataDir}/events.db`, { dataDir, check: true }),
    /has no checksum[^]*can be restored/,
  );
  assert.deepEqual(readFileSync(`${dataDir}/events.db`), log);

  const database = new DatabaseSync(`${dataDir}/events.db`);
  database.exec("UPDATE events SET data = replace(data, 'Default', 'Forged')");
  database.close();
  assert.match(
    await backUp(folder.path, { dataDir }),
    /fails its audit.* ZoneCreated[^]*airledger-\d{8}T\d{6}Z.backup/,
  );
});

test("EventStoreDB is backed up and restored the same way", async () => {
  using folder = scratch();
  await using server = await someEventStoreDb();
  const where = () => ({
    eventstoreUrl: server.url,
    eventstorePrefix: prefixFor(),
    keyFile: folder.file("key"),
  });
  const [from, to] = [where(), where()];
  const answers = (site) =>
    Promise.all(
      ["/wlans", `/events?stream=messages-${SERIAL}`].map(async (route) =>
        (await site.get(route)).items.map(({ position: _, ...item }) => item)
      ),
    );
  let before;
  {
    await using site = await startSite(from);
    await site.post("/wlans", GUESTS);
    await report(site, await site.adopt(), stateAt(1));
    before = await answers(site);
    await backUp(folder.file("backup"), from);
  }
  await assert.rejects(restore(folder.file("backup"), from), /holds events that the source lacks/);
  for (const target of [to, { ...ON_SQLITE, dataDir: folder.file("data"), keyFile: to.keyFile }]) {
    await restore(folder.file("backup"), target);
    // The log shows its node running, so the start waits for that to answer.
    await using site = await startSite({ ...target, clock: systemClock });
    assert.deepEqual(await answers(site), before);
    assert.equal((await site.post("/audit/verify")).intact, true);
  }
});

test("a rebuild shows progress and mends the read models, also beside a running controller", async () => {
  using data = scratch();
  const start = () => startSite({ ...ON_SQLITE, dataDir: data.path });
  const answers = async (site) => [await site.get("/wlans"), await history(site, { kind: "wlan" })];
  const spoil = (sql) => {
    const database = new DatabaseSync(data.file("read-models.db"));
    database.exec(sql);
    database.close();
  };
  let right;
  {
    await using site = await start();
    await site.post("/wlans", GUESTS);
    await site.post("/floor-plans", { name: "So that the damage is not at the end" });
    right = await answers(site);
  }
  spoil(
    "UPDATE rows SET value = replace(value, 'Guests', 'Wrong'); DELETE FROM entries WHERE kind = 'wlan'",
  );
  {
    await using site = await start();
    assert.notDeepEqual(await answers(site), right);
    const printed = await printedBy(() => runRebuild({ dataDir: data.path }));
    assert.match(printed, /^Folded (\d+) of \1 \(100%\) events[^]*when it next starts/);
    await site.post("/rooms", { name: "After the rebuild" });
  }
  for (
    const damage of ["", "DELETE FROM entries", "DROP TABLE entries; CREATE TABLE entries (x)"]
  ) {
    if (damage) spoil(damage);
    await using site = await start();
    assert.deepEqual(await answers(site), right);
    assert.equal((await site.get("/rooms")).items.length, 1);
  }
  assert.doesNotMatch(await printedBy(() => runRebuild({ dataDir: data.path })), /next starts/);
  assert.deepEqual(readdirSync(data.path).filter((name) => name.includes("rebuilt")), []);
});

test.run();
