import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { FakeClock } from "../support/fake-clock.ts";
import { assert, ROOT, scratch, suite } from "../support/harness.ts";
import { PASSWORD, PSK } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { assertHas } from "../support/samples.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("data directories of earlier releases");
const FIXTURES = join(ROOT, "test", "fixtures", "data");

for (const release of readdirSync(FIXTURES)) {
  test(`that of ${release} gives the same answers, and its secrets and its AP still work`, async () => {
    using data = scratch();
    for (const name of readdirSync(join(FIXTURES, release))) {
      const content = gunzipSync(readFileSync(join(FIXTURES, release, name)));
      writeFileSync(data.file(name.replace(".gz", "")), content, { mode: 0o600 });
    }
    const { time, uuid, identity, answers } = JSON.parse(
      readFileSync(data.file("expected.json"), "utf8"),
    );
    const clock = Object.assign(new FakeClock(), { time });
    await using site = await startSite({ ...ON_SQLITE, dataDir: data.path, clock });
    // An answer may have gained fields since.
    for (const [route, answer] of Object.entries(answers)) {
      assertHas(await site.get(route), answer, 0, route);
    }
    assert.equal((await site.post("/audit/verify", {})).intact, true);
    assert.equal(
      (await site.post("/sessions", { username: "auditor", password: PASSWORD })).role,
      "auditor",
    );

    // Its certificates have an end, and this test has none.
    const ap = await site.connect(identity, { greeting: { uuid }, rejectUnauthorized: false });
    await site.patch(`/access-points/${SERIAL}`, { name: "Renamed" });
    const push = await ap.nextPush();
    assert.deepEqual([push.params.config.unit.name, ssidsOf(push)[0].encryption.key], [
      "Renamed",
      PSK,
    ]);
  });
}

test.run();
