import { execFileSync } from "node:child_process";
import { DAY, HOUR } from "../support/fake-clock.ts";
import { assert, findProgram, moveToOwnNetwork, scratch, suite } from "../support/harness.ts";
import { hangUp } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { makeAuthority } from "../support/pki.ts";
import { startSite } from "../support/site.ts";

// The doctor looks names up, and no query may leave the machine.
moveToOwnNetwork();
const test = suite("the doctor");

async function diagnose(site, query = "") {
  const { status, checks } = await site.get(`/doctor?${query}`);
  for (const check of checks) {
    assert.equal(check.advice === null, check.status === "ok", check.check);
  }
  const notOk = checks.filter((check) => check.status !== "ok").map((
    { check, status },
  ) => [check, status]);
  return {
    status,
    notOk: Object.fromEntries(notOk),
    ...Object.fromEntries(checks.map((one) => [one.check, one])),
  };
}

const ON_LOOPBACK = { name: "warning", dns: "warning" };

test("it calls EST and mTLS as an AP would, and finds a name that leads nowhere", async () => {
  await using well = await startSite();
  const { status, notOk, est, mtls } = await diagnose(well);
  assert.deepEqual([status, notOk, est.status, mtls.status], ["warning", ON_LOOPBACK, "ok", "ok"]);
  assert.deepEqual([(await well.get("/access-points")).items, await well.refusals()], [[], []]);

  await using astray = await startSite({ hostname: "127.0.0.2" });
  const found = await diagnose(astray);
  assert.deepEqual([found.status, found.notOk], ["failed", {
    name: "warning",
    est: "failed",
    mtls: "failed",
  }]);
  assert.match(found.est.finding, /127\.0\.0\.2:\d+: .*ECONNREFUSED/);
});

test.needing("namespaces")("it dials the address that APs are given for the name", async () => {
  execFileSync(findProgram("ip"), ["address", "add", "192.0.2.1/32", "dev", "lo"]);
  await using site = await startSite({ hostname: "controller.test", apListen: "192.0.2.1:0" });
  await site.patch("/settings", { controllerAddress: "192.0.2.1" });
  const { status, est } = await diagnose(site);
  assert.equal(status, "ok");
  assert.match(est.finding, /controller\.test:\d+ \(192\.0\.2\.1\)/);
  await site.patch("/settings", { controllerAddress: "192.0.2.2" });
  assert.deepEqual((await diagnose(site)).notOk, { est: "failed", mtls: "failed" });

  await using named = await startSite();
  await named.patch("/settings", { controllerAddress: "192.0.2.2" });
  assert.deepEqual((await diagnose(named)).notOk, {
    name: "warning",
    est: "warning",
    mtls: "warning",
  });
});

test("it finds a wrong clock, a rotation under way and an expired CA", async () => {
  await using site = await startSite();
  assert.equal(
    (await diagnose(site, `now=${new Date(site.clock.now() + HOUR).toISOString()}`)).notOk.clock,
    "warning",
  );
  site.clock.step(-HOUR);
  assert.equal((await diagnose(site)).notOk.clock, "failed");
  site.clock.step(HOUR);
  await site.post("/authorities");
  assert.match((await diagnose(site)).ca.advice, /ca retire/);
  site.clock.step(3654 * DAY);
  const { ca, name, mtls } = await diagnose(site);
  assert.deepEqual([ca.status, name.status, mtls.status], ["failed", "failed", "failed"]);
});

test.needing("openssl")("it says why one AP is not online", async () => {
  using folder = scratch();
  await using site = await startSite();
  const about = () => diagnose(site, `serial=${SERIAL}`);
  assert.deepEqual((await about()).notOk, {
    ...ON_LOOPBACK,
    approval: "failed",
    certificate: "failed",
    connection: "failed",
  });

  const ap = await site.adopt();
  ap.notify("state", {
    uuid: ap.uuid,
    state: { unit: { localtime: Math.floor(site.clock.now() / 1000) - 7200 } },
  });
  await site.flush(ap);
  assert.deepEqual((await about()).notOk, { ...ON_LOOPBACK, "ap-clock": "warning" });

  await hangUp(site, ap);
  await site.dial(await (await makeAuthority(folder, "Old controller")).issue(SERIAL)).catch(
    () => {},
  );
  await site.untilRefused(/Old controller/);
  const refusal = (await about())["last-refusal"];
  assert.deepEqual([
    refusal.status,
    /Old controller/.test(refusal.finding),
    /ca trust/.test(refusal.advice),
  ], ["failed", true, true]);
  await site.post(`/access-points/${SERIAL}/certificates/revoke`);
  assert.match((await about()).certificate.finding, /revoked/);
});

test.run();
