import { catchUpFor } from "../../src/adapters/http/fresh-models.ts";
import { FakeClock } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("catching up before an answer");

async function streamsFor(path, params = {}) {
  let asked;
  const ledger = { catchUp: (names) => Promise.resolve(asked = names) };
  const req = { method: "GET", path, param: (name) => params[name], query: () => undefined };
  await catchUpFor({ ledger, store: { problem: () => null }, clock: new FakeClock() }, { req });
  return asked;
}

test("the summaries of APs wait for other nodes' notices, firmware and gateways", async () => {
  const streams = await streamsFor("/api/v1/access-point-summaries");
  for (const name of ["network", "notices", "firmware", "gateways"]) {
    assert.ok(streams.includes(name), name);
  }
});

test("a request about one AP waits for that AP's stream too", async () => {
  const streams = await streamsFor("/api/v1/access-points/x", { serial: "90:3C:B3:BB:00:01" });
  assert.ok(streams.includes("ap-903cb3bb0001"));
});

test.run();
