import { buffer } from "node:stream/consumers";
import { openRequest } from "../../src/adapters/system/http-client.ts";
import { BOARDS } from "../../src/simulator/boards.ts";
import { renew } from "../../src/simulator/est-client.ts";
import { untilUpgrade } from "../support/adoption.ts";
import { MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { upload, withMetadata } from "../support/images.ts";
import { untilOpen } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";
import { namedImage, untilRollout, UpgradingAp } from "../support/upgrading.ts";

const test = suite("assignments and upgrades");

const OTHER = "903cb3bb0002";
const order = (site, way, image, serial = SERIAL) =>
  site.request("POST", `/access-points/${serial}/firmware/${way}`, {
    body: { firmwareId: image?.id },
  });
const put = (site, route, image) => site.api.send("PUT", route, { firmwareId: image.id });
const toProfile = async (site, model = "cig_wf196") =>
  `/profiles/${(await site.get("/profiles")).items[0].id}/firmware/${model}`;

async function get(url, options) {
  const response = await openRequest(url, options);
  return [response.statusCode, await buffer(response)];
}

test("sync goes only up, upgrade forces, and a mismatch is refused either way", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.2.0");
  await UpgradingAp.adopt(site, OTHER, "v3.2.1", BOARDS[1]);
  const [lower, same, candidate, higher] = await Array.fromAsync([
    "v4.1.0",
    "v4.2.0",
    "v4.2.0-rc3",
    "v4.10.0",
  ], (version) => namedImage(site, version));
  for (const image of [lower, same, candidate]) {
    assert.equal((await order(site, "sync", image)).json.started, false);
  }
  for (const way of ["sync", "upgrade"]) {
    assert.match(
      (await order(site, way, higher, OTHER)).json.detail,
      /for cig_wf196, and the AP is a edgecore_eap101/,
    );
  }
  await assert.rejects(
    put(site, `/access-points/${OTHER}/firmware`, higher),
    /not edgecore_eap101/,
  );
  await assert.rejects(put(site, await toProfile(site, "cig_wf189"), higher), /not cig_wf189/);

  assert.equal((await order(site, "sync", higher)).json.started, true);
  assert.equal((await order(site, "upgrade", lower)).status, 409);
  await ap.flash("v4.10.0");
  await untilUpgrade(site, "succeeded");
  await order(site, "upgrade", lower);
  await ap.flash("v4.1.0");
  await untilUpgrade(site, "succeeded");
  assertHas(ap.upgrades[0].params, { keep_redirector: 1, keep_config: 1 });
  await untilOpen(site, []);
});

test("a download link is signed, short-lived, for one AP and one image, and kept out of the log", async () => {
  await using site = await startSite();
  const [ap, other] = [
    await UpgradingAp.adopt(site, SERIAL, "v4.0.0"),
    await UpgradingAp.adopt(site, OTHER, "v4.2.0"),
  ];
  const [image, another] = [await namedImage(site, "v4.2.7"), await namedImage(site, "v5.0.0")];
  other.prepared.result = `host=localhost\nport=${site.controller.apPort}\ntls=yes\n`;
  await order(site, "sync", image);
  await order(site, "sync", image, OTHER);
  const [request, { params: secure }] = [await ap.nextUpgrade(), await other.nextUpgrade()];
  const { uri } = request.params;
  assert.match(uri, /^http:\/\/localhost:\d+(\/[\w.-]+)+$/);
  assert.deepEqual([request.params["use-local-certificates"], secure["use-local-certificates"]], [
    undefined,
    true,
  ]);

  assert.deepEqual(await get(uri), [200, image.content]);
  assert.deepEqual(await get(uri, { headers: { Range: "bytes=10-19" } }), [
    206,
    image.content.subarray(10, 20),
  ]);
  assert.deepEqual(await get(secure.uri, { ...site.gateway, ...other.identity }), [
    200,
    image.content,
  ]);
  const refusal = async (url, options) => (await get(url, options)).join(" ");
  assert.match(
    await refusal(secure.uri, { ...site.gateway, ...ap.identity }),
    /^403 .*another access point/,
  );
  for (
    const [part, altered] of [[SERIAL, OTHER], [image.id, another.id], [
      /\/\d{10}\//,
      "/9999999999/",
    ], [/.{2}\/image/, "/image"]]
  ) {
    assert.match(await refusal(uri.replace(part, altered)), /^403 .*signature/);
  }
  assert.match(await refusal(new URL("/ca.pem", uri).href), /^400 This port speaks TLS/);

  ap.link.notify("log", { log: `wget ${uri}`, severity: 3 });
  ap.answer(request, 2, `Download failed: ${JSON.stringify(uri).replaceAll("/", "\\/")}`);
  await untilUpgrade(site, "failed");
  assert.match(await refusal(uri), /^403 .*has ended/);
  assert.ok(!JSON.stringify([await site.events(), site.logs]).includes(uri.split("/").at(-2)));
  site.clock.step(15 * MINUTE + SECOND);
  assert.match(await refusal(secure.uri, site.gateway), /^403 .*expired/);
});

test("cancelling cuts a download short, so that the AP has nothing to flash", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.0.0");
  await order(
    site,
    "sync",
    (await upload(site, withMetadata(new Uint8Array(64 * 2 ** 20)), "v4.0.1.tar")).json,
  );
  const unread = await openRequest((await ap.nextUpgrade()).params.uri);
  await site.post(`/access-points/${SERIAL}/firmware/cancel`);
  await assert.rejects(buffer(unread), /aborted/);
});

test("an AP that cannot be set up to keep its identity is not upgraded", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.0.0");
  ap.prepared = { error: 1, result: "Cannot write /etc/airledger/key.pem" };
  await order(site, "sync", await namedImage(site, "v4.1.0"));
  assert.match((await untilUpgrade(site, "failed")).reason, /keep its identity.*Cannot write/);
  assert.deepEqual(ap.upgrades, []);
});

test("a flash that did not happen is no success, whether or not the version tells", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.0.0");
  for (const [name, cause] of [["v4.0.0", "upgradefailed"], ["unknown", "upgrade"]]) {
    await order(site, "upgrade", await namedImage(site, name));
    const request = await ap.nextUpgrade();
    // A client that restarts repeats why the AP last booted.
    if (cause === "upgrade") await ap.connect("upgrade");
    assert.equal((await site.accessPoint()).upgrade.status, "downloading");
    if (cause === "upgrade") await ap.connect("upgradefailed");
    else {
      ap.answer(request);
      await untilUpgrade(site, "flashing");
      await ap.connect(cause);
    }
    assert.match((await untilUpgrade(site, "failed")).reason, /did not flash/);
  }
});

test("an upgrade waits for the client's restart that follows a renewal", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.0.0");
  await site.post(`/access-points/${SERIAL}/certificates/renew`);
  await until(async () => (await site.events({ type: "RenewalStarted" })).length);
  ({ identity: ap.identity } = await renew(site.gateway, SERIAL, ap.identity, true));
  ap.finishRenewal();
  await order(site, "sync", await namedImage(site, "v4.0.1"));
  await site.flush(ap.link);
  assert.deepEqual(ap.upgrades, []);
  await ap.connect("recovery");
  await ap.flash("v4.0.1");
});

test("required firmware is in the expected state, and the AP's own assignment wins", async () => {
  await using site = await startSite();
  const [ap, pinned] = [
    await UpgradingAp.adopt(site, SERIAL, "v4.0.0"),
    await UpgradingAp.adopt(site, OTHER, "v4.0.0"),
  ];
  const [old, next] = [await namedImage(site, "v4.0.0"), await namedImage(site, "v4.2.7")];
  const required = async (serial, query = "") =>
    (await site.get(`/access-points/${serial}/expected-state${query}`)).firmware;
  const before = `?at=${new Date(site.clock.now()).toISOString()}`;
  site.clock.step(SECOND);
  await put(site, `/access-points/${OTHER}/firmware`, old);
  const { rolloutId } = await put(site, await toProfile(site), next);
  assertHas(await required(SERIAL), { id: next.id, version: "v4.2.7", source: "profile" });
  assertHas(await required(OTHER), { id: old.id, source: "access-point" });
  assert.equal(await required(SERIAL, before), null);
  await ap.flash("v4.2.7");
  await untilRollout(site, rolloutId, { status: "completed", succeeded: 1, skipped: 1 });
  assert.deepEqual([pinned.upgrades, (await put(site, await toProfile(site), next)).rolloutId], [
    [],
    rolloutId,
  ]);
  assert.match((await order(site, "upgrade", old)).json.detail, /v4\.2\.7 is required/);
  assert.equal((await site.request("DELETE", `/firmware/${next.id}`)).status, 409);

  await site.delete(`/access-points/${OTHER}/firmware`);
  await untilRollout(site, rolloutId, { waiting: 1, reason: /canaries must stay up/ });
  site.clock.step(5 * MINUTE);
  await pinned.hangUp();
  await pinned.connect();
  await pinned.flash("v4.2.7");
  await site.untilShown({ firmwareStatus: "current" }, OTHER);
});

test("an AP that comes back on its old firmware is not upgraded in a loop", async () => {
  await using site = await startSite();
  const ap = await UpgradingAp.adopt(site, SERIAL, "v4.0.0");
  const { rolloutId } = await put(
    site,
    `/access-points/${SERIAL}/firmware`,
    await namedImage(site, "v4.2.7"),
  );
  await ap.flash("v4.0.0");
  await untilRollout(site, rolloutId, { status: "halted", reason: /canary .* runs .*v4\.0\.0/ });
  await until(async () => (await site.get("/notices")).items.length === 2);
  for (let round = 0; round < 3; round++) await ap.connect("coldboot");
  assert.equal(ap.upgrades.length, 1);

  await site.post(`/rollouts/${rolloutId}/retry`);
  // It takes the image, and falls back at each later boot.
  for (let round = 0; round < 2; round++) {
    await ap.flash("v4.2.7");
    await untilRollout(site, rolloutId, { status: "completed" });
    await ap.connect("coldboot", "v4.0.0");
  }
  await ap.connect("coldboot");
  await site.flush(ap.link);
  assert.equal(ap.upgrades.length, 3);
  assertHas(await site.accessPoint(), {
    firmwareStatus: "behind",
    firmwareReason: "It went back to older firmware after its upgrade",
  });
});

test("an assignment ends with its AP or its profile, and a move to another profile is previewed", async () => {
  await using site = await startSite();
  await UpgradingAp.adopt(site, SERIAL, "v4.2.7");
  const image = await namedImage(site, "v4.2.7");
  const profile = await site.post("/profiles", { name: "Annex" });
  await put(site, `/profiles/${profile.id}/firmware/cig_wf196`, image);
  const changes = [{
    action: "update",
    kind: "access-point",
    id: SERIAL,
    fields: { profileId: profile.id },
  }];
  const preview = await site.post("/change-sets?dryRun=true", { changes });
  assert.match(JSON.stringify(preview.accessPoints.items[0].diff), /firmware.*v4\.2\.7\.tar/);

  await put(site, `/access-points/${SERIAL}/firmware`, image);
  await site.delete(`/access-points/${SERIAL}`);
  await site.delete(`/profiles/${profile.id}`);
  await until(async () => (await site.get("/firmware-assignments")).items.length === 0);
  await site.delete(`/firmware/${image.id}`);
});

test.run();
