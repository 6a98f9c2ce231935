import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { assert, moveToOwnNetwork, scratch, suite, until } from "../support/harness.ts";
import { AIRLEDGER, output, run, spawnController } from "../support/processes.ts";
import { stateAt } from "../support/reports.ts";

// For the mount, which then goes with the process.
moveToOwnNetwork();
const test = suite("faults of the disk");

function fill(path) {
  const file = fs.openSync(path, "w");
  assert.throws(() => {
    for (;;) fs.writeSync(file, Buffer.alloc(4_096));
  }, /ENOSPC|No space/);
  fs.closeSync(file);
}

test.needing("namespaces")(
  "on a full disk changes are refused and frames wait, and none is lost",
  async () => {
    using folder = scratch();
    await output(["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", folder.path]);
    await using _ = { [Symbol.asyncDispose]: () => output(["umount", "-l", folder.path]) };
    const acknowledged = [];
    {
      await using site = await spawnController(folder.file("data"));
      const ap = await site.adopt();
      fill(folder.file("filler"));
      const refusal = await until(async () => {
        const name = `Zone ${acknowledged.length}`;
        const answer = await site.request("POST", "/zones", { body: { name } });
        return answer.status === 201 ? void acknowledged.push(name) : answer;
      });
      assert.deepEqual([refusal.status, /disk is full/.test(refusal.json.detail)], [503, true]);
      for (const minute of [1, 2, 3]) ap.notify("state", { uuid: ap.uuid, state: stateAt(minute) });
      await until(() => site.printed.stderr.includes("Cannot store a frame"));
      assert.deepEqual([
        (await fetch(`${site.url}/readyz`)).status,
        (await site.accessPoint()).online,
      ], [503, true]);

      fs.rmSync(folder.file("filler"));
      await until(async () => (await site.events({ type: "KpiSampleRecorded" })).length === 3);
      acknowledged.push((await site.post("/zones", { name: "Afterwards" })).name);
      assert.deepEqual([(await fetch(`${site.url}/readyz`)).status, ap.closed], [200, null]);
      fill(folder.file("filler"));
      await site.stop("SIGKILL");
      fs.rmSync(folder.file("filler"));
    }
    await using site = await spawnController(folder.file("data"));
    const names = (await site.api.list("/zones")).items.map(({ name }) => name);
    assert.deepEqual(names.sort(), ["Default", ...acknowledged].sort());
    assert.equal((await site.post("/audit/verify", {})).intact, true);
  },
);

const DAMAGES = {
  "a header of noise": (bytes) => bytes.fill(0x5a, 0, 100),
  "pages of noise": (bytes) => bytes.fill(0x5a, bytes.length / 4, bytes.length * 3 / 4),
  "a last page of zeros": (bytes) => bytes.fill(0, bytes.length - 8_192),
  "half of the file gone": (bytes) => bytes.subarray(0, bytes.length / 2),
};

test("damaged read models are rebuilt; a damaged log is refused and left as it is", async () => {
  using data = scratch();
  const answers = async (
    site,
  ) => [(await site.get("/wlans")).items, (await site.get("/history?category=network")).items];
  let before;
  {
    await using site = await spawnController(data.path);
    await site.post("/wlans", { ssid: "Kept", encryption: "open" });
    await site.adopt();
    before = await answers(site);
  }
  for (const [name, damage] of Object.entries(DAMAGES)) {
    const [models, log] = ["read-models.db", "events.db"].map((name) => join(data.path, name));
    fs.writeFileSync(models, damage(fs.readFileSync(models)));
    {
      await using site = await spawnController(data.path);
      assert.deepEqual(await answers(site), before, name);
    }
    const whole = fs.readFileSync(log);
    const damaged = damage(Buffer.from(whole));
    fs.writeFileSync(log, damaged);
    const { code, stderr } = await run([
      ...AIRLEDGER,
      "serve",
      "--data-dir",
      data.path,
      "--ap-listen",
      "127.0.0.1:0",
      "--console-listen",
      "127.0.0.1:0",
    ], { timeout: 20_000 });
    assert.deepEqual([code, fs.readFileSync(log).equals(damaged)], [1, true], name);
    assert.match(stderr, /events.db is damaged .*left as it is.*restore/, name);
    fs.writeFileSync(log, whole);
  }
});

test.run();
