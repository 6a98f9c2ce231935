import { copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { spawnController } from "../support/processes.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("durability and replay");

function deleteReadModels(data) {
  const names = readdirSync(data.path).filter((name) => name.startsWith("read-models"));
  assert.ok(names.length > 0);
  for (const name of names) rmSync(data.file(name));
}

const folded = (site) => site.logs.find((line) => "eventsFolded" in line).eventsFolded;

test("after kill -9 in mid-write, every acknowledged change is there and no AP is online", async () => {
  using data = scratch();
  const acknowledged = [];
  let number = 0;
  for (let round = 1; round <= 3; round++) {
    await using site = await spawnController(data.path);
    const serial = `0a000000000${round}`;
    const ap = await site.adopt(serial);
    const writers = Array.from({ length: 8 }, async () => {
      for (let count = 0; count < 5000; count++) {
        const mac = `02${(++number).toString(16).padStart(10, "0")}`;
        ap.notify("log", { log: mac });
        await site.post("/access-points", { mac });
        acknowledged.push(mac);
      }
    });
    const cutOff = Promise.allSettled(writers);
    await until(() => acknowledged.length >= round * 60);
    assert.equal(await site.stop("SIGKILL"), "SIGKILL");
    assert.ok((await cutOff).every(({ status }) => status === "rejected"));
  }

  await using site = await spawnController(data.path);
  const listed = (await site.api.list("/access-points")).items;
  const serials = new Set(listed.map(({ serial }) => serial));
  assert.deepEqual(acknowledged.filter((serial) => !serials.has(serial)), []);
  assert.deepEqual(listed.filter(({ online }) => online), []);
  const crashed = await site.accessPoint("0a0000000003");
  assert.equal(crashed.connectionReason, "The controller stopped unexpectedly");
  assert.equal(crashed.configStatus, "applied");
});

async function answers(site) {
  const routes = ["/settings", "/zones", "/profiles", "/wlans", "/accounts", "/tokens"];
  const { items } = await site.get("/access-points");
  const states = items.map(async ({ serial }) => {
    // The port is chosen anew at each start.
    const { endpoints: _, ...state } = await site.get(`/access-points/${serial}/expected-state`);
    return state;
  });
  return [items, await Promise.all(states), await Promise.all(routes.map(site.get))];
}

test("without its read models, replay gives the same answers and pushes nothing", async () => {
  using data = scratch();
  let applied, rejected;
  {
    await using site = await startSite({ dataDir: data.path });
    const zone = await site.post("/zones", { name: "Annex", country: "no" });
    await site.post("/profiles", { name: "Rooms", zoneId: zone.id });
    await site.post("/tokens", { name: "script", role: "auditor" });
    const gone = await site.post("/wlans", { ssid: "Old", encryption: "open" });
    await site.post("/wlans", { ssid: "Staff", encryption: "wpa3", psk: "12345678", vlan: 9 });
    await site.delete(`/wlans/${gone.id}`);
    await site.post("/access-points", { mac: "0a0000000003" });
    applied = await site.adopt();
    rejected = await site.adopt("0a0000000002");
    await site.patch("/access-points/0a0000000002", { name: "Bar" });
    rejected.answer(await rejected.nextPush(), { error: 2, text: "Failed" });
    await site.untilShown({ configStatus: "rejected" }, rejected.serial);
  }

  let before, pushes;
  {
    await using site = await startSite({ dataDir: data.path });
    assert.equal(folded(site), 0);
    before = await answers(site);
    pushes = await site.events({ type: "ConfigurationSent" });
  }

  const damage = () => writeFileSync(data.file("read-models.db"), "damaged ".repeat(1000));
  for (const spoil of [() => deleteReadModels(data), damage]) {
    spoil();
    await using site = await startSite({ dataDir: data.path });
    assert.ok(folded(site) > 30);
    assert.deepEqual(await answers(site), before);
  }

  deleteReadModels(data);
  await using site = await startSite({ dataDir: data.path });
  for (const { identity, serial, uuid } of [applied, rejected]) {
    const ap = await site.connect(identity, { serial, greeting: { uuid } });
    await site.flush(ap);
    assert.deepEqual(
      await site.events({ type: "ConfigurationSent", serial }),
      pushes.filter(({ stream }) => stream === `ap-${serial}`),
    );
    await site.patch(`/access-points/${serial}`, { name: "Renamed" });
    assert.equal((await ap.nextPush()).params.config.unit.name, "Renamed");
  }
});

test("checkpoints while running, so a start after a crash folds only what is new", async () => {
  using data = scratch();
  using crashed = scratch();
  await using site = await startSite({ ...ON_SQLITE, dataDir: data.path });
  await site.post("/zones", { name: "Before" });
  site.clock.advance(5 * SECOND);
  await site.post("/zones", { name: "After" });
  for (const name of readdirSync(data.path).filter((name) => !/lock|shm/.test(name))) {
    copyFileSync(data.file(name), crashed.file(name));
  }
  await using restarted = await startSite({ ...ON_SQLITE, dataDir: crashed.path });
  assert.equal(folded(restarted), 1);
  assert.deepEqual(await restarted.get("/zones"), await site.get("/zones"));
});

test("read models that are ahead of a restored log are rebuilt", async () => {
  using data = scratch();
  const session = async (work) => {
    await using site = await startSite({ ...ON_SQLITE, dataDir: data.path });
    return await work(site);
  };
  await session((site) => site.post("/access-points", { mac: SERIAL }));
  copyFileSync(data.file("events.db"), data.file("backup"));
  await session((site) => site.post("/access-points", { mac: "0a0000000002" }));
  copyFileSync(data.file("backup"), data.file("events.db"));
  const { items } = await session((site) => site.get("/access-points"));
  assert.deepEqual(items.map(({ serial }) => serial), [SERIAL]);
});

test.run();
