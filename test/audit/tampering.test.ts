import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import canonicalize from "canonicalize";
import { SqliteEventStore } from "../../src/adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { verifyLog } from "../../src/app/audit/export.ts";
import { newKeyPair } from "../../src/app/audit/signatures.ts";
import { verifyExport } from "../../src/app/audit/verify-export.ts";
import { FakeClock, HOUR, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, silentLog, suite, until } from "../support/harness.ts";
import { exported, GUESTS, PSK, signedIn } from "../support/history.ts";
import { output } from "../support/processes.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("tamper evidence");

const untilSigned = (site) =>
  until(async () => {
    site.clock.advance(10 * SECOND);
    const { signed, events } = await site.get("/audit");
    return signed === events;
  });

/** A stopped controller's log and its export: rooms A to D, and a checkpoint after B and after D. */
const made = (async () => {
  using data = scratch();
  let lines, publicKey, anchor, early;
  {
    await using site = await startSite({ ...ON_SQLITE, dataDir: data.path });
    const ap = await site.adopt();
    await signedIn(site, "maria", "operator");
    await site.post("/wlans", GUESTS);
    await ap.applyNext();
    await site.untilShown({ configStatus: "applied" });
    ap.socket.close();
    await site.untilShown({ online: false });
    for (const name of "ABCD") {
      await site.post("/rooms", { name });
      if (name === "B") early = await untilSigned(site).then(() => site.get("/audit"));
    }
    lines = (await exported(site)).trimEnd().split("\n");
    ({ publicKey, anchor } = await site.get("/audit"));
  }
  const files = Object.fromEntries(
    ["events.db", "sealing.key"].map((name) => [name, readFileSync(data.file(name))]),
  );
  const events = lines.map((line) => JSON.parse(line)).filter(({ type }) =>
    type && type !== "CheckpointSigned"
  );
  const room = (name) => {
    const index = events.findIndex(({ type, data }) =>
      type === "RoomCreated" && data.name === name
    );
    const { id, revision } = events[index];
    return {
      id,
      revision,
      number: index + 1,
      line: lines.findIndex((line) => line.includes(`"id":"${id}"`)),
    };
  };
  return { files, lines, publicKey, anchor, early: early.anchor, room, count: events.length };
})();

async function copyOfLog(folder, sql = "") {
  for (const [name, bytes] of Object.entries((await made).files)) {
    writeFileSync(folder.file(name), bytes);
  }
  const database = new DatabaseSync(folder.file("events.db"));
  database.exec(sql);
  database.close();
}

async function afterSql(sql, trust = {}) {
  using folder = scratch();
  await copyOfLog(folder, sql);
  const options = {
    path: folder.file("events.db"),
    clock: systemClock,
    log: silentLog,
    readOnly: true,
  };
  const store = new SqliteEventStore(options);
  return await verifyLog(store, { publicKey: (await made).publicKey, ...trust }).finally(() =>
    store.close()
  );
}

async function afterEditing(edit, trust = {}) {
  const { lines, publicKey } = await made;
  const copy = [...lines];
  edit(copy);
  return verifyExport(copy, { publicKey, ...trust });
}

function assertNames({ intact, fault }, kind, { number, revision }) {
  assert.deepEqual([intact, fault.kind, fault.number, fault.revision], [
    false,
    kind,
    number,
    revision,
  ], fault.message);
  assert.match(
    fault.message,
    new RegExp(`^Event ${number} \\(revision ${revision} of network.* was ${kind}`),
  );
}

test("the log and its export are intact, and the export holds no secret", async () => {
  const { lines, count, anchor, early } = await made;
  for (
    const verdict of [
      await afterSql("", { anchor: early }),
      await afterEditing(() => {}, { anchor }),
    ]
  ) {
    assert.deepEqual([verdict.fault, verdict.signed, verdict.unsigned, verdict.anchor], [
      null,
      count,
      0,
      anchor,
    ]);
  }
  assert.doesNotMatch(lines.join(), new RegExp(`${PSK}|eyJhbGci|PRIVATE KEY|Hash":"[0-9a-f]{64}`));
});

test("in the log, the first event that is altered, removed, reordered or inserted is named", async () => {
  const { room } = await made;
  const [a, b, c] = [..."ABC"].map(room);
  const update = (what, { id }) => `UPDATE events SET ${what} WHERE id = '${id}';`;
  const swap = (column, x, y) =>
    `CREATE TEMP TABLE was AS SELECT id, ${column} AS v FROM events;` +
    update(`${column} = -1`, x) + [[y, x], [x, y]].map(([one, other]) =>
      update(`${column} = (SELECT v FROM was WHERE id = '${other.id}')`, one)
    ).join("") + "DROP TABLE was;";
  const remove = ({ id }) => `DELETE FROM events WHERE id = '${id}';`;
  const cases = [
    [update(`data = replace(data, '"A"', '"Z"')`, a) + remove(c), "altered", a],
    [update("metadata = replace(metadata, 'AIRLEDGER_ADMIN_TOKEN', 'maria')", c), "altered", c],
    [update("metadata = replace(metadata, '\"20', '\"19')", b), "altered", b],
    [update("type = 'RoomDeleted'", b), "altered", b],
    [update("attachment = x'7b7d'", b), "altered", b],
    [remove(a), "removed", a],
    [remove(b), "removed", b],
    [remove(a) + update("revision = revision - 1", b), "removed", a],
    [swap("position", a, b), "reordered", a],
    [swap("position", a, c) + swap("revision", a, c), "reordered", a],
    [
      `UPDATE events SET position = -position; UPDATE events SET position = -2 * position;
      INSERT INTO events SELECT position - 1, stream_id, 999, category, 'forged', stored_at, type, data,
        metadata, NULL FROM events WHERE id = '${b.id}'`,
      "inserted",
      { ...b, revision: 999 },
    ],
  ];
  for (const [sql, kind, event] of cases) assertNames(await afterSql(sql), kind, event);

  const swapped = await afterSql(
    `UPDATE events SET data = json_set(data, '$.passwordHash."$sealed"',
    (SELECT data ->> '$.psk."$sealed"' FROM events WHERE type = 'WlanCreated')) WHERE type = 'AccountCreated'`,
  );
  assert.match(swapped.fault.message, /AccountCreated .* was altered/);
});

test("checkpoints cannot be altered or thinned out, and a cut end shows against an anchor", async () => {
  const { room, anchor, early } = await made;
  const checkpoint = (which) =>
    `position = (SELECT ${which}(position) FROM events WHERE type = 'CheckpointSigned')`;
  const cases = [
    [
      `UPDATE events SET data = json_set(data, '$.marks[0]', 'x') WHERE ${checkpoint("max")}`,
      /not signed by this key/,
    ],
    [`DELETE FROM events WHERE ${checkpoint("min")}`, /checkpoints were removed/],
    ["DELETE FROM events WHERE type = 'CheckpointSigned'", /There is no checkpoint/],
  ];
  for (const [sql, cause] of cases) assert.match((await afterSql(sql)).fault.message, cause);
  assert.match((await afterSql("", newKeyPair())).fault.message, /the key is another log's/);

  const cut = `DELETE FROM events WHERE position >= (SELECT position FROM events WHERE id = '${
    room("C").id
  }')`;
  assert.equal((await afterSql(cut, { anchor: early })).intact, true);
  assert.match((await afterSql(cut, { anchor })).fault.message, /its end was removed/);
});

test("in an export, each kind is caught too", async () => {
  const { room } = await made;
  const [a, b, c] = [..."ABC"].map(room);
  const replace = (line, from, to) => (lines) =>
    lines.splice(line, 1, lines.at(line).replace(from, to));
  assertNames(await afterEditing(replace(c.line, '"C"', '"X"')), "altered", c);
  assertNames(await afterEditing(replace(c.line, "{", '{"note":1,')), "altered", c);
  assertNames(await afterEditing((lines) => lines.splice(a.line, 1)), "removed", a);
  assertNames(
    await afterEditing((lines) => lines.splice(a.line, 2, lines[b.line], lines[a.line])),
    "reordered",
    a,
  );
  assertNames(await afterEditing((lines) => lines.splice(b.line, 0, lines[a.line])), "inserted", {
    ...a,
    number: b.number,
  });
  const others = [
    [(lines) => lines.pop(), /cut short/],
    [(lines) => lines.splice(c.line, lines.length - c.line - 1), /The manifest counts/],
    [replace(-1, '"exportedAt":"2', '"exportedAt":"1'), /manifest is not signed/],
    [(lines) => lines.push(lines[a.line]), /follows the manifest/],
    [replace(a.line, /}$/, ""), new RegExp(`^Line ${a.line + 1} is not JSON`)],
    [replace(a.line, '"name":', '"name":"Shown","name":'), /names a member twice/],
  ];
  for (const [edit, cause] of others) assert.match((await afterEditing(edit)).fault.message, cause);
  const respaced = (lines) =>
    lines.forEach((line, index) => lines[index] = JSON.stringify(JSON.parse(line), null, 1));
  assert.equal((await afterEditing(respaced)).intact, true);
});

test.needing("openssl")(
  "the documented method, with others' tools, verifies an export",
  async () => {
    using folder = scratch();
    const { lines, publicKey } = await made;
    const sha256 = (text) => createHash("sha256").update(text).digest("hex");
    const records = lines.map((line) => JSON.parse(line));
    const { signature, ...manifest } = records.pop().manifest;
    const head = records.filter(({ type }) => type !== "CheckpointSigned").reduce(
      (head, { stream, revision, ...rest }) =>
        sha256(`${head} ${stream} ${revision} ${sha256(canonicalize(rest))}`),
      "0".repeat(64),
    );
    assert.equal(head, manifest.head);
    writeFileSync(folder.file("key"), publicKey);
    writeFileSync(folder.file("message"), `airledger manifest ${canonicalize(manifest)}`);
    writeFileSync(folder.file("signature"), Buffer.from(signature, "base64"));
    const command =
      "openssl pkeyutl -verify -pubin -inkey key -rawin -in message -sigfile signature";
    assert.match(await output(command.split(" "), { cwd: folder.path }), /Verified Successfully/);
  },
);

test("an event altered under a running controller, before any checkpoint, is caught", async () => {
  await using site = await startSite(ON_SQLITE);
  await site.post("/rooms", { name: "A" });
  const database = new DatabaseSync(site.config.log.file);
  database.exec(`PRAGMA busy_timeout = 5000; UPDATE events SET data = replace(data, '"A"', '"Z"')`);
  assert.match((await site.post("/audit/verify")).fault.message, /RoomCreated .* was altered/);
  database.exec("DELETE FROM events WHERE type = 'RoomCreated'");
  database.close();
  assert.match(
    (await site.request("GET", "/history?kind=room")).json.detail,
    /no longer holds .*audit verify/,
  );
});

test("a controller does not sign over a fault, and history signed anew shows as late", async () => {
  const { room, anchor } = await made;
  const altered = `UPDATE events SET data = replace(data, '"A"', '"Z"') WHERE id = '${
    room("A").id
  }';`;
  const restartedAfter = async (sql) => {
    using data = scratch();
    await copyOfLog(data, sql);
    const clock = new FakeClock();
    clock.step(2 * HOUR);
    await using site = await startSite({ ...ON_SQLITE, dataDir: data.path, clock });
    await site.post("/rooms", { name: "E" });
    return [await site.post("/audit/verify"), await site.post("/audit/verify", { anchor })];
  };
  assertNames((await restartedAfter(altered))[0], "altered", room("A"));
  const [alone, anchored] = await restartedAfter(
    `${altered} DELETE FROM events WHERE type = 'CheckpointSigned';
    UPDATE streams SET revision = 0 WHERE name = 'audit'`,
  );
  assert.deepEqual([alone.intact, alone.signedLate], [true, (await made).count]);
  assert.match(anchored.fault.message, /was rewritten/);
});

test.run();
