import {
  adoptAt,
  startReachableSite,
  untilAdoptionEnds,
  untilUpgrade,
} from "../support/adoption.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { addImage } from "../support/images.ts";
import { SERIAL } from "../support/operator.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const suiteOfFile = suite("an adopted AP's upgrades and renewals");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, "mksquashfs");

const HOST_KEY = "etc/dropbear/dropbear_ed25519_host_key";
const upgrade = async (site, version) =>
  site.post(`/access-points/${SERIAL}/firmware/upgrade`, {
    firmwareId: (await addImage(site, version)).id,
  });
const untilConnections = (site, count) =>
  until(async () => (await site.events({ type: "AccessPointConnected" })).length >= count);

test("v4.0 to v4.2 and back keeps the identity, the gateway, the hosts entry and the host key", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({ version: "v4.0.0" });
  await adoptAt(site, ap);
  const kept = () =>
    [HOST_KEY, "etc/hosts", "etc/ucentral/gateway.flash", "etc/ucentral/key.pem"].map(ap.read);
  const [before, ours] = [kept(), ap.read("etc/ucentral/cert.pem")];
  // Only what the upgrade itself carries may count.
  ap.remove("certificates/operational.pem");

  await upgrade(site, "v4.2.7");
  await untilUpgrade(site, "succeeded");
  assert.match(ap.read("state/last-uri"), /^http:\/\/controller\.test:15002\/firmware\//);
  assert.deepEqual(kept(), before);
  assert.deepEqual(["operational.pem", "cert.pem"].map((name) => ap.read(`etc/ucentral/${name}`)), [
    ours,
    ap.birth.cert,
  ]);

  await upgrade(site, "v3.2.1");
  await site.untilShown({ firmwareVersion: "v3.2.1", online: true });
  assert.match(ap.read("state/last-uri"), /^https:/);
  assert.deepEqual([kept(), ap.read("etc/ucentral/cert.pem")], [before, ours]);
  assert.equal((await site.events({ type: "CertificateIssued" })).length, 1);

  await site.post(`/access-points/${SERIAL}/factory-reset`, { keepController: true });
  await untilConnections(site, 4);
  assert.deepEqual(kept(), before);
});

test("the files that gateway.json names are renewed, and outlast an upgrade", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn();
  await adoptAt(site, ap);
  // As discovery leaves it, after a move from the node that option 224 names.
  await ap.shell(
    "cd /etc/ucentral; cp operational.pem first.test.pem; cp operational.ca first.test.ca",
  );
  const files = { cert: "/etc/ucentral/first.test.pem", ca: "/etc/ucentral/first.test.ca" };
  ap.write(
    "etc/ucentral/gateway.json",
    JSON.stringify({ server: "controller.test", port: 15002, ...files }),
  );
  const before = ap.read(files.cert);
  await site.post(`/access-points/${SERIAL}/certificates/renew`);
  await untilConnections(site, 2);
  await upgrade(site, "v5.0.0");
  await untilUpgrade(site, "succeeded");
  assert.notEqual(ap.read(files.cert), before);
  assert.equal(ap.read(files.cert), ap.read("etc/ucentral/operational.pem"));
});

test("an image that is altered on its way is not flashed", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({ version: "v4.0.0" });
  await adoptAt(site, ap);
  ap.write("state/tamper");
  await upgrade(site, "v4.2.7");
  assert.match(
    (await untilUpgrade(site, "failed")).reason,
    /is back, but runs .*v4\.0\.0.* and not v4\.2\.7/,
  );
});

test("an AP that loses its certificate is flagged, enrols again and keeps its history", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn();
  const first = await adoptAt(site, ap);
  ap.write("state/hold-identify");
  await ap.shell("cp /certificates/cert.pem /etc/ucentral/operational.pem; reboot");
  const notices = async () => (await site.get("/notices")).items.map(({ kind }) => kind);
  await until(async () => (await notices()).includes("certificate-lost"));
  ap.remove("state/hold-identify");

  assert.equal((await untilAdoptionEnds(site, SERIAL, first.startedAt)).status, "adopted");
  await until(async () => (await notices()).length === 0);
  const count = async (type) => (await site.events({ type })).length;
  assert.deepEqual(await Promise.all(["AccessPointAdded", "CertificateIssued"].map(count)), [1, 2]);
});

for (const [version, trustFile] of [["v3.2.1", "cas.pem"], ["v4.2.7", "operational.ca"]]) {
  test(`${version} follows a CA's rotation, even with gateway.json erased`, async () => {
    await using site = await startReachableSite();
    await using ap = await startStandIn({ version });
    await adoptAt(site, ap);
    ap.write("etc/ucentral/gateway.json", '{ "valid": false }');
    const [old] = (await site.get("/authorities")).items;
    const next = await site.post("/authorities");
    await until(async () => (await site.get("/authorities")).items[0].dependants === 0);
    await site.post(`/authorities/${old.id}/retire`);
    await until(() =>
      [`etc/ucentral/${trustFile}`, "certificates/operational.ca"].every((file) =>
        ap.read(file) === next.certificate
      )
    );

    await ap.shell("reboot");
    await untilConnections(site, 3);
    const [newest] = (await site.get(`/access-points/${SERIAL}/certificates`)).items;
    assert.deepEqual([newest.authorityId, newest.presented], [next.id, true]);
    assert.deepEqual([ap.read("etc/ucentral/key.pem"), await site.refusals()], [ap.birth.key, []]);
  });
}

suiteOfFile.run();
