import { assert, suite } from "../support/harness.ts";
import { ALL_RADIOS, SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("adoption");

const AP = `/access-points/${SERIAL}`;
const WLAN = { ssid: "Lobby", encryption: "wpa3", psk: "first passphrase" };
const bandsOf = (push) => push.params.config.radios.map(({ band }) => band);
const rootPasswordOf = (push) => push.params.config.unit["system-password"];

test("a pending AP is heard but told nothing until it is approved", async () => {
  await using site = await startSite();
  const ap = await site.connect(await site.enrol());
  await site.post("/wlans", WLAN);
  await site.post(`${AP}/resync`);
  await site.flush(ap);
  await site.untilShown({
    approval: "pending",
    online: true,
    configReason: "Waiting for approval",
  });
  assert.deepEqual(ap.received, []);
  assert.equal((await site.get(`${AP}/expected-state`)).config, null);
  await site.post(`${AP}/approve`);
  assert.equal((await ap.nextPush()).method, "configure");
});

test("auto-approve takes APs that are connected, and others when they connect", async () => {
  await using site = await startSite();
  const waiting = await site.connect(await site.enrol());
  await site.patch("/settings", { autoApprove: true });
  await waiting.applyNext();

  const serial = "0a0000000002";
  const identity = await site.enrol(serial);
  assert.equal((await site.accessPoint(serial)).approval, "pending");
  await (await site.connect(identity, { serial })).applyNext();
  const approvals = await site.events({ type: "AccessPointApproved" });
  assert.deepEqual(approvals.map(({ actor, data }) => [actor.kind, data.automatic]), [
    ["system", true],
    ["system", true],
  ]);
});

test("radios are off unless set, per band, and the default counts only at adoption", async () => {
  await using site = await startSite();
  await site.post("/wlans", WLAN);
  const adopt = async (serial, changes = {}) => {
    const ap = await site.connect(await site.enrol(serial), { serial });
    await site.patch(`/access-points/${serial}`, changes);
    await site.post(`/access-points/${serial}/approve`);
    return [ap, await ap.applyNext()];
  };
  const [first, silent] = await adopt(SERIAL);
  assert.deepEqual([bandsOf(silent), ssidsOf(silent)], [[], []]);
  assert.ok((await site.accessPoint()).configNotes.includes("The 5G radio is disabled"));

  await site.patch("/settings", { defaultRadioStatus: { "5G": "auto" } });
  const [, second] = await adopt("0a0000000002", { radios: { "6G": { enabled: true } } });
  assert.deepEqual([bandsOf(second), ssidsOf(second)[0]["wifi-bands"]], [["5G", "6G"], ["5G"]]);

  await site.post(`${AP}/approve`);
  await site.patch(AP, { radios: { "2G": { enabled: true } } });
  assert.deepEqual(bandsOf(await first.nextPush()), ["2G"]);
});

test("each AP has a root password of its own, in every push", async () => {
  await using site = await startSite();
  const [one, other] = [await site.adopt(), await site.adopt("0a0000000002")];
  await site.post("/wlans", WLAN);
  const password = rootPasswordOf(one.received[0]);
  assert.match(password, /^[A-Za-z0-9]{24}$/);
  assert.equal(rootPasswordOf(await one.nextPush()), password);
  assert.notEqual(rootPasswordOf(await other.nextPush()), password);

  await site.delete(AP);
  assert.deepEqual(await site.post(`${AP}/root-password/reveal`), { password });
  assert.equal((await site.events({ type: "RootPasswordRevealed", serial: SERIAL })).length, 1);
});

test("a deleted AP is dropped, gets no more secrets, and can be adopted again", async () => {
  await using site = await startSite();
  await site.patch("/settings", { autoApprove: true, defaultRadioStatus: ALL_RADIOS });
  const { id } = await site.post("/wlans", WLAN);
  const ap = await site.adopt();
  await site.delete(AP);
  assert.equal((await ap.untilClosed()).reason, "Deleted by an operator");
  await assert.rejects(site.accessPoint(), { status: 404 });

  const back = await site.connect(ap.identity, { greeting: { uuid: ap.uuid } });
  await site.patch(`/wlans/${id}`, { psk: "second passphrase" });
  await site.flush(back);
  assert.deepEqual([(await site.accessPoint()).approval, back.received], ["pending", []]);

  await site.post(`${AP}/approve`);
  const push = await back.applyNext();
  assert.deepEqual([ssidsOf(push)[0].encryption.key, push.id > ap.uuid], [
    "second passphrase",
    true,
  ]);
  await site.untilShown({ configStatus: "applied" });
});

test("an AP that reports no capabilities is not sent a guess", async () => {
  await using site = await startSite();
  await site.patch("/settings", { autoApprove: true });
  const ap = await site.connect(await site.enrol(), { greeting: { capabilities: undefined } });
  await site.untilShown({ configReason: "The AP has not reported its capabilities" });
  await site.flush(ap);
  assert.deepEqual(ap.received, []);
});

test.run();
