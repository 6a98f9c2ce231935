import {
  REACHABLE,
  scan,
  statusOfSteps,
  untilAdoptionEnds,
  untilDiscovered,
} from "../support/adoption.ts";
import { assert, moveToOwnNetwork, scratch, suite, until } from "../support/harness.ts";
import { addImage } from "../support/images.ts";
import { SERIAL } from "../support/operator.ts";
import { spawnController } from "../support/processes.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const suiteOfFile = suite("adoption with the controller killed");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, "mksquashfs");

const env = {
  AIRLEDGER_HOSTNAME: REACHABLE.hostname,
  AIRLEDGER_AP_LISTEN: REACHABLE.apListen,
  AIRLEDGER_AGENT: "on",
};

/** What the AP has just done, and the step that the controller has not yet recorded as done. */
const KILLS = [
  ["identify", "identify"],
  ["ntp", "ntp"],
  ["check_image", "firmware"],
  ["flash", "firmware"],
  ["hosts", "hosts"],
  ["trust", "trust"],
  ["enrol", "enrol"],
  ["gateway", "gateway"],
  ["agent", "agent"],
];

test("kill -9 at every step still ends online, with one flash", async () => {
  using folder = scratch();
  await using owned = new AsyncDisposableStack();
  const ap = owned.use(await startStandIn({ version: "v4.0.0", clockError: -1e7 }));
  const start = async () => owned.use(await spawnController(folder.path, { env }));
  let site = await start();
  await scan(site, ap.range);
  const image = await addImage(site, "v4.2.7");
  await site.api.send("PUT", `/access-points/${SERIAL}/firmware`, { firmwareId: image.id });
  for (const [task] of [...KILLS, ["online"]]) ap.write(`state/hold-${task}`);
  ap.write("state/calls");
  await site.post(`/access-points/${SERIAL}/approve`);

  async function killAt(step, release) {
    await until(async () => statusOfSteps((await site.accessPoint()).adoption)[step] === "running");
    await site.stop("SIGKILL");
    await release();
    site = await start();
  }
  for (const [task, step] of KILLS) {
    await until(() => ap.calls(new RegExp(`^step ${task}$`)).length);
    await killAt(step, () => ap.remove(`state/hold-${task}`));
  }
  await killAt("online", () => ap.remove("state/hold-online"));
  await ap.shell("reboot");

  const adoption = await untilAdoptionEnds(site);
  assert.deepEqual(Object.values(statusOfSteps(adoption)), Array(9).fill("done"), adoption.reason);
  await site.untilShown({ online: true, configStatus: "applied", firmwareVersion: "v4.2.7" });
  assert.equal(ap.calls(/^sysupgrade -f/).length, 1);
  assert.equal((await site.events({ type: "AdoptionStarted" })).length, 1);
  assert.equal(ap.read("etc/airledger/birth/cert.pem"), ap.birth.cert);
  assert.equal(ap.read("etc/hosts").match(/controller\.test/g).length, 1);
});

test("a scan goes on from its last progress", async () => {
  using folder = scratch();
  await using ap = await startStandIn();
  await using first = await spawnController(folder.path, { env });
  ap.write("state/hold-identify");
  const { id } = await first.post("/discoveries", {
    ranges: ["127.0.1.0/25", ap.address],
    port: 22,
  });
  await until(() => ap.calls(/^step identify/).length);
  assert.equal((await first.get(`/discoveries/${id}`)).probed, 64);
  await first.stop("SIGKILL");
  ap.remove("state/hold-identify");

  await using second = await spawnController(folder.path, { env });
  const { probed, found } = await untilDiscovered(second, { id });
  assert.deepEqual([probed, found], [127, 1]);
  assert.equal((await second.events({ type: "DiscoveryProgressed" })).length, 2);
});

suiteOfFile.run();
