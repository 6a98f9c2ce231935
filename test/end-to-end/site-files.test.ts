import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { withVariables } from "../../src/cli/site-variables.ts";
import { assert, ROOT, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("site files and inventories");

const example = (name) => readFileSync(join(ROOT, "examples", name), "utf8");
const HOTEL = withVariables(example("site.yaml"), {
  GUEST_PSK: "hush guests",
  TILLS_PSK: "hush-tills",
  DOORS_PSK: "hush-doors",
  RADIUS_SECRET: "hush-radius",
});

const upload = (site, route, body) =>
  site.api.send("POST", route, body, { contentType: "text/plain" });
const apply = (site, yaml, query = "") => upload(site, `/site?${query}`, yaml);
const importCsv = (site, csv, query = "") => upload(site, `/access-points/import?${query}`, csv);
const exported = async (site) => text(await site.api.open("GET", "/site"));
const counts = ({ edits: { created, updated, deleted } }) => [created, updated, deleted];
const logLength = async (site) => (await site.events({ stream: "network" })).length;

test("the example applies once, and its export holds no secret and changes nothing", async () => {
  await using site = await startSite();
  const empty = await logLength(site);
  assert.deepEqual(counts(await apply(site, HOTEL, "dryRun=true")), [14, 1, 0]);
  assert.equal(await logLength(site), empty);
  assert.equal((await apply(site, HOTEL)).applied, true);
  const { config, testVlanId } = await site.get(`/access-points/${SERIAL}/expected-state`);
  assert.deepEqual([config.radios[0].country, config.radios[0]["tx-power"], testVlanId], [
    "NO",
    8,
    1101,
  ]);

  const [applied, yaml] = [await logLength(site), await exported(site)];
  assert.doesNotMatch(yaml, /hush|sealed|\*\*\*/);
  for (const file of [HOTEL, yaml]) assert.equal((await apply(site, file)).applied, false);
  assert.equal((await apply(site, yaml, "prune=true")).applied, false);
  assert.equal(await logLength(site), applied);
});

test("an export rebuilds the site elsewhere, once it is given its secrets", async () => {
  await using first = await startSite();
  await apply(first, HOTEL);
  for (const bands of [["2G"], ["5G"]]) {
    await first.post("/wlans", { ssid: "Twin", encryption: "owe", bands });
  }
  await first.post("/wlans", { ssid: "Nowhere", encryption: "open", profileIds: [] });
  await first.patch("/settings", { messageRetentionDays: null });
  const yaml = await exported(first);
  await using second = await startSite();
  await assert.rejects(
    apply(second, yaml),
    /line \d+, wlans\.1\.psk: A wpa2-wpa3 WLAN needs a psk/,
  );
  const completed = yaml.replace(/( +)encryption: wpa2(-wpa3)?\n/g, "$&$1psk: a-passphrase\n")
    .replace("name: Door locks", "$&, psk: door-passphrase").replace(
      /port: \d+/g,
      "$&, secret: hush",
    );
  await apply(second, completed);
  assert.equal(await exported(second), yaml);
  assert.equal((await apply(second, completed)).applied, false);
});

test("a field taken out of the file goes back to its default; a thing goes only if pruned", async () => {
  await using site = await startSite();
  await apply(site, HOTEL);
  const edited = HOTEL.replace("    hidden: true\n", "").replace(/.*Room 102.*\n/, "")
    .replace("[101, 102,", "[101,").replace("channel: 36, ", "");
  const report = await apply(site, edited);
  assert.deepEqual(report.edits.items.map(({ name, diff }) => [name, diff]), [
    ["Fjord Devices", [{ path: "hidden", before: true, after: false }]],
    ["Lobby", [{ path: "radios.5G.channel", before: 36, after: null }]],
  ]);
  const pruned = await apply(site, edited, "prune=true");
  assert.deepEqual(
    pruned.edits.items.map(({ action, kind, name }) => `${action} ${kind} ${name}`),
    [
      "delete access-point Room 102",
      "delete room 102",
      "delete profile Default",
      "delete zone Default",
    ],
  );
  await assert.rejects(apply(site, "rooms: []", "prune=true"), /pruned: Cannot delete room "101"/);
  await assert.rejects(apply(site, "accessPoints:", "prune=true"), /write accessPoints: \[\]/);
  const emptied = await apply(site, "accessPoints: []", "prune=true&dryRun=true");
  assert.match(emptied.accessPoints.items[0].notes[0], /It is deleted/);
});

test("a file's faults come with their lines, and nothing of it is applied", async () => {
  await using site = await startSite();
  const before = await logLength(site);
  const faults = [
    [
      HOTEL.replace("room: 102", "room: 103"),
      /accessPoints\.1\.room: There is no room "103"/,
      "room: 102",
    ],
    [
      HOTEL.replace("vlan: 20", "vlan: 100"),
      /wlans\.0\.vlan: An AP carries a VLAN in one/,
      "vlan: 100",
    ],
    [HOTEL.replace("bb:00:02", "bb:00:01"), /903cb3bb0001 is in the file twice/, "bb:00:02"],
    [
      HOTEL.replace("name: Public areas", "name: guest ROOMS"),
      /in the file twice/,
      "name: Public areas",
    ],
  ];
  for (const [yaml, message, marker] of faults) {
    const line = HOTEL.split("\n").findIndex((text) => text.includes(marker)) + 1;
    await assert.rejects(apply(site, yaml), (error) => {
      assert.match(error.message, message);
      assert.ok(error.message.startsWith(`line ${line},`), error.message);
      return true;
    });
  }
  assert.equal(await logLength(site), before);
});

test("an inventory adds APs and rooms, updates what is listed, or does nothing at all", async () => {
  await using site = await startSite();
  const csv = example("inventory.csv");
  const before = await logLength(site);
  await assert.rejects(importCsv(site, csv), /row 2, profile: There is no profile "Guest rooms"/);
  assert.equal(await logLength(site), before);
  await apply(site, HOTEL);
  assert.deepEqual(counts(await importCsv(site, csv)), [6, 0, 0]);
  assert.equal((await importCsv(site, csv)).applied, false);
  const moved = await importCsv(site, "mac;name;room\n0011.2233.4455;;lobby\n", "approve=true");
  assert.deepEqual(moved.edits.items[0].diff.slice(0, 1), [{
    path: "room",
    before: "Café",
    after: "Lobby",
  }]);
  const { name, approval } = await site.accessPoint("001122334455");
  assert.deepEqual([name, approval], ["Café, terrace", "approved"]);
});

test("an inventory too large for one append needs leave to use several, and is checked whole", async () => {
  await using site = await startSite();
  const rows = Array.from(
    { length: 2_000 },
    (_, n) => `0a0000${String(n).padStart(6, "0")},AP ${n},,R${n >> 1}`,
  );
  const csv = ["MAC,Name,Profile,Room", ...rows].join("\n");
  const before = await logLength(site);
  await assert.rejects(importCsv(site, csv), { status: 413, message: /3000 changes.*inBatches/ });
  await assert.rejects(importCsv(site, `${csv}\n0b0000000001,,Typo`, "inBatches=true"), /row 2002/);
  assert.equal(await logLength(site), before);
  assert.deepEqual(counts(await importCsv(site, csv, "inBatches=true")), [3_000, 0, 0]);
  assert.equal((await site.api.list("/access-points")).items.length, 2_000);
  assert.equal((await apply(site, await exported(site), "prune=true")).applied, false);
});

test.run();
