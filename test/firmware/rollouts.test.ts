import { BOARDS } from "../../src/simulator/boards.ts";
import { untilUpgrade } from "../support/adoption.ts";
import { serialNumber } from "../support/cluster.ts";
import { FakeClock, HOUR, MINUTE } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { noticesIn } from "../support/notices.ts";
import { startSite } from "../support/site.ts";
import { namedImage, untilRollout, UpgradingAp } from "../support/upgrading.ts";

const test = suite("rollouts");

const NEW = "v4.2.7";
const fleetOf = (site, count) =>
  Array.fromAsync(
    { length: count },
    (_, index) => UpgradingAp.adopt(site, serialNumber(index), "v4.2.0"),
  );
const told = (fleet) => fleet.map(({ upgrades }) => upgrades.length);

async function start(site, fleet, pace) {
  const { id: firmwareId } = await namedImage(site, NEW);
  return (await site.post("/rollouts", {
    firmwareId,
    serials: fleet.map(({ serial }) => serial),
    ...pace,
  })).id;
}

/** Lets time pass without the silence that would make the controller drop its APs. */
function pass(site, milliseconds) {
  site.clock.time += milliseconds;
  const before = site.clock.time - milliseconds;
  for (const timer of site.clock.timers) {
    if (timer.due <= before + 2 * MINUTE && timer.due > before) timer.due += milliseconds;
  }
  site.clock.advance(0);
}

test("the canary goes first and must stay up; then come waves", async () => {
  await using site = await startSite();
  const fleet = await fleetOf(site, 4);
  const id = await start(site, fleet, { waveSize: 2 });
  await fleet[0].flash(NEW);
  await untilRollout(site, id, { succeeded: 1, waiting: 3, reason: /canaries must stay up/ });
  assert.deepEqual(told(fleet), [1, 0, 0, 0]);
  pass(site, 5 * MINUTE);
  await fleet[1].flash(NEW);
  await untilRollout(site, id, { succeeded: 2, upgrading: 1, waiting: 1 });
  await fleet[2].flash(NEW);
  await fleet[3].flash(NEW);
  await untilRollout(site, id, { status: "completed", succeeded: 4, waves: 3 });
});

test("a canary that goes away after its upgrade halts the rollout", async () => {
  await using site = await startSite();
  const fleet = await fleetOf(site, 2);
  const id = await start(site, fleet);
  await fleet[0].flash(NEW);
  await untilRollout(site, id, { succeeded: 1 });
  await fleet[0].hangUp();
  pass(site, 5 * MINUTE);
  await untilRollout(site, id, { status: "halted", reason: /went offline after its upgrade/ });
  assert.deepEqual(told(fleet), [1, 0]);
  await site.post(`/rollouts/${id}/resume`);
  await fleet[1].flash(NEW);
});

test("waves start only in the window, and not while sync is paused", async () => {
  await using site = await startSite();
  const fleet = await fleetOf(site, 2);
  const timeIn = (hours) => new Date(site.clock.now() + hours * HOUR).toISOString().slice(11, 16);
  const id = await start(site, fleet, {
    canary: 0,
    waveSize: 1,
    window: { start: timeIn(2), end: timeIn(3) },
  });
  await untilRollout(site, id, { waiting: 2, reason: /The window is/ });
  site.clock.step(2 * HOUR + MINUTE);
  await site.post("/sync/pause");
  await untilRollout(site, id, { waiting: 2, reason: "Sync is paused" });
  await site.post("/sync/enable");
  await untilUpgrade(site, "downloading", fleet[0].serial);
  site.clock.step(HOUR);
  await fleet[0].flash(NEW);
  await untilRollout(site, id, { succeeded: 1, waiting: 1, reason: /The window is/ });
  site.clock.step(23 * HOUR);
  await until(() => site.clock.advance(5_000) ?? fleet[1].upgrades.length);
});

test("an AP that is offline upgrades once, on return", async () => {
  await using site = await startSite();
  const [away, present] = await fleetOf(site, 2);
  await away.hangUp();
  const id = await start(site, [away, present], { soakMinutes: 0 });
  await present.flash(NEW);
  await untilRollout(site, id, { status: "running", reason: /offline or busy: 1/ });
  await away.connect();
  await away.flash(NEW);
  await untilRollout(site, id, { status: "completed", succeeded: 2 });
  await away.connect();
  await site.flush(away.link);
  assert.deepEqual(told([away, present]), [1, 1]);
});

test("a wrong model is skipped with a reason, failures halt it, and retry touches only those", async () => {
  await using site = await startSite();
  const fleet = [
    ...await fleetOf(site, 4),
    await UpgradingAp.adopt(site, serialNumber(4), "v4.0.0", BOARDS[1]),
  ];
  const id = await start(site, fleet, { canary: 0, waveSize: 3 });
  await fleet[0].flash(NEW);
  await fleet[1].failDownload();
  await untilRollout(site, id, { status: "running", failed: 1 });
  await fleet[2].failDownload();
  await untilRollout(site, id, {
    status: "halted",
    succeeded: 1,
    failed: 2,
    waiting: 1,
    skipped: 1,
  });
  assert.match(
    (await site.get(`/rollouts/${id}/targets?status=skipped`)).items[0].reason,
    /the AP is a edgecore_eap101/,
  );
  await until(async () => (await noticesIn(site)).some(({ kind }) => kind === "rollout-halted"));

  await site.post(`/rollouts/${id}/resume`);
  await fleet[3].flash(NEW);
  await untilRollout(site, id, { status: "completed", succeeded: 2, failed: 2 });
  await site.post(`/rollouts/${id}/retry`);
  for (const ap of fleet.slice(1, 3)) await ap.flash(NEW);
  await untilRollout(site, id, { status: "completed", succeeded: 4, skipped: 1 });
  assert.deepEqual(told(fleet), [1, 2, 2, 1, 0]);
  await until(async () => (await noticesIn(site)).length === 0);
});

test("after a restart in mid-upgrade each AP finishes, resumes or times out", async () => {
  using folder = scratch();
  const clock = new FakeClock();
  let fleet, id;
  {
    await using site = await startSite({ clock, dataDir: folder.path });
    fleet = await fleetOf(site, 3);
    id = await start(site, fleet, { canary: 0 });
    for (const ap of fleet) await ap.nextUpgrade();
  }
  await using site = await startSite({ clock, dataDir: folder.path });
  const [finished, cutShort, gone] = fleet.map((ap) => Object.assign(ap, { site }));
  await finished.connect("upgrade", NEW);
  await cutShort.connect();
  await untilRollout(site, id, { succeeded: 1, upgrading: 2 });
  pass(site, 11 * MINUTE);
  await cutShort.flash(NEW);
  pass(site, 9 * MINUTE);
  assert.match((await untilUpgrade(site, "failed", gone.serial)).reason, /within 20 minutes/);
  await untilRollout(site, id, { status: "completed", succeeded: 2, failed: 1 });
});

test("cancel stops what has not begun to flash, and nothing blocks the next rollout", async () => {
  await using site = await startSite();
  const fleet = await fleetOf(site, 4);
  await fleet[3].hangUp();
  const first = await start(site, fleet, { canary: 0, waveSize: 2 });
  fleet[0].answer(await fleet[0].nextUpgrade());
  await untilUpgrade(site, "flashing", fleet[0].serial);
  await fleet[1].nextUpgrade();
  await site.post(`/rollouts/${first}/cancel`);
  await untilRollout(site, first, { status: "cancelled", cancelled: 3, upgrading: 1 });
  await fleet[0].connect("upgrade", NEW);
  await untilRollout(site, first, { succeeded: 1 });

  const second = await start(site, fleet, { canary: 0 });
  for (const ap of fleet.slice(1, 3)) await ap.flash(NEW);
  await untilRollout(site, second, { status: "running", succeeded: 2, skipped: 1, waiting: 1 });
  const third = await start(site, [fleet[3]]);
  await untilRollout(site, second, { status: "completed", skipped: 2 });
  await fleet[3].connect();
  await fleet[3].flash(NEW);
  await untilRollout(site, third, { status: "completed" });
});

test.run();
