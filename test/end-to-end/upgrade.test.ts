import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { SqliteEventStore } from "../../src/adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { eventShapes } from "../../src/domain/catalogue.ts";
import { assert, ROOT, scratch, silentLog, suite } from "../support/harness.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("a log from an earlier release");

/** The fixture was written by the release whose events were all at version 1, under this key. */
const SEALING_KEY = "11".repeat(32);

test("it opens whole, its AP is sent only its 6 GHz power, and its WLANs can be edited", async () => {
  using folder = scratch();
  const events = readFileSync(join(ROOT, "test/fixtures/version-1-events.jsonl"), "utf8")
    .trim().split("\n").map((line) => JSON.parse(line));
  const path = folder.file("events.db");
  const store = new SqliteEventStore({ path, clock: systemClock, log: silentLog });
  for (const { stream, ...event } of events) await store.append(stream, [event], "any");
  await store.close();
  const file = new DatabaseSync(path);
  const asFormat1 = file.prepare("UPDATE events SET metadata = ? WHERE id = ?");
  for (const { id, metadata } of events) asFormat1.run(JSON.stringify(metadata), id);
  file.exec("PRAGMA user_version = 1");
  file.close();
  writeFileSync(folder.file("sealing.key"), SEALING_KEY, { mode: 0o600 });

  await using site = await startSite({ dataDir: folder.path, ...ON_SQLITE });
  const shown = ({ id, actor, time, causationId }) => [id, actor, time, causationId];
  assert.deepEqual(
    (await site.events()).slice(0, events.length).map(shown),
    events.map(({ id, metadata }) => shown({ id, ...metadata })),
  );
  const { name, configStatus, configUuid, roomId } = await site.accessPoint();
  assert.deepEqual([name, configStatus, roomId], ["Room 101", "pending", null]);
  for (const { type, data } of await site.events({ type: "ZoneCreated" })) {
    assert.equal(eventShapes[type].parse(data).rrm, false);
  }

  const ap = await site.connect(await site.enrol(), { greeting: { uuid: configUuid } });
  const pushed = (await ap.applyNext()).params.config;
  const expected = structuredClone(
    events.find(({ type }) => type === "ConfigurationSent").data.config,
  );
  expected.uuid = pushed.uuid;
  expected.unit["system-password"] = pushed.unit["system-password"];
  expected.interfaces[0].ssids[0].encryption.key = "an old passphrase";
  expected.radios[2]["he-6ghz-settings"] = { "power-type": "indoor-power-indoor" };
  assert.deepEqual(pushed, expected);
  await site.patch(`/wlans/${await site.api.idOf("/wlans", "WLAN", "Guests")}`, { hidden: true });
  const [guests] = ssidsOf(await ap.applyNext());
  assert.deepEqual([guests.encryption.key, guests["hidden-ssid"]], ["an old passphrase", true]);
});

test.run();
