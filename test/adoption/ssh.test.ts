import { Buffer } from "node:buffer";
import { X509Certificate } from "node:crypto";
import ssh2 from "ssh2";
import { taskScript } from "../../src/adapters/ap-tool/ap-tool.ts";
import * as adoption from "../support/adoption.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { releaseLine } from "../support/stand-in-ap/root.ts";
import { addImage, upload, withMetadata } from "../support/images.ts";
import { SERIAL } from "../support/operator.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const suiteOfFile = suite("adoption over SSH");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, "mksquashfs");
const { adoptAt, scan, startReachableSite, statusOfSteps, untilAdoptionEnds } = adoption;

const YEAR_SECONDS = 365 * 86_400;
const issuerOf = (pem) => new X509Certificate(pem).issuer;

for (
  const [version, cert, ca] of [["v4.0.0", "cert.pem", "cas.pem"], [
    "v4.2.7",
    "operational.pem",
    "operational.ca",
  ]]
) {
  test(`${version} goes from a scan to online, stays through a reboot, and is released as it came`, async () => {
    await using site = await startReachableSite();
    await using ap = await startStandIn({ version, clockError: -3 * YEAR_SECONDS });
    const discovery = await scan(site, ap.range);
    assert.deepEqual([discovery.probed, discovery.total, discovery.found], [6, 6, 1]);
    assert.deepEqual(discovery.findings.map(({ address, serial }) => [address, serial]), [[
      ap.address,
      SERIAL,
    ]]);
    const pending = await site.accessPoint();
    assert.deepEqual([pending.approval, pending.compatible, pending.adoption], [
      "pending",
      "cig_wf196",
      null,
    ]);
    const { stdout } = await ap.shell("dropbearkey -y -f /etc/dropbear/dropbear_ed25519_host_key");
    assert.equal(pending.hostKey, `ssh-ed25519 ${/SHA256:\S+/.exec(stdout)[0]}`);
    assert.deepEqual([ap.calls(/^led/), ap.read("etc/airledger/tool.sh")], [["led blink"], null]);

    await site.post(`/access-points/${SERIAL}/approve`);
    const ended = await untilAdoptionEnds(site);
    assert.equal(ended.status, "adopted", ended.reason);
    assert.deepEqual(Object.values(statusOfSteps(ended)), [
      "done",
      "done",
      "skipped",
      ...Array(4).fill("done"),
      "skipped",
      "done",
    ]);
    await site.untilShown({ online: true, configStatus: "applied" });

    const gateway = { server: "controller.test", port: 15002, valid: true, hostname_validate: 1 };
    for (
      const file of [
        "etc/ucentral/gateway.json",
        "etc/ucentral/gateway.flash",
        "certificates/gateway.json",
      ]
    ) {
      assert.deepEqual(JSON.parse(ap.read(file)), gateway, file);
    }
    assert.equal(
      ap.read("etc/hosts"),
      `${ap.controllerAddress} controller.test # airledger\n127.0.0.1 localhost\n`,
    );
    assert.match(issuerOf(ap.read(`etc/ucentral/${cert}`)), /Airledger/);
    assert.equal(ap.read(`etc/ucentral/${ca}`), site.gateway.ca);
    assert.equal(ap.read("etc/ucentral/controller.test.pem"), ap.read(`etc/ucentral/${cert}`));
    assert.deepEqual(
      ["etc/airledger/birth/cert.pem", "certificates/cert.pem", "etc/ucentral/key.pem"].map(
        ap.read,
      ),
      [ap.birth.cert, ap.birth.cert, ap.birth.key],
    );
    assert.doesNotMatch(JSON.stringify([await site.events(), site.logs]), /PRIVATE KEY|openwifi"/);

    await ap.shell("reboot");
    await until(async () => (await site.events({ type: "AccessPointConnected" })).length === 2);

    // The first release loses power before it resets.
    const cut = version === "v4.0.0";
    if (cut) ap.write("state/cut-power");
    await site.post(`/access-points/${SERIAL}/release`);
    await ap.untilBoots(cut ? 4 : 3);
    assert.equal((await site.request("GET", `/access-points/${SERIAL}`)).status, 404);
    assert.equal(
      (await ap.shell("ls /certificates /etc/ucentral | xargs")).stdout.trim(),
      "/certificates: cas.pem cert.pem key.pem /etc/ucentral: cas.pem cert.pem key.pem",
    );
    assert.equal(ap.read("etc/ucentral/cert.pem"), ap.birth.cert);
    const [{ revoked }] = (await site.get(`/access-points/${SERIAL}/certificates`)).items;
    assert.equal(revoked.reason, "cessationOfOperation");

    await scan(site, ap.address);
    await site.post(`/access-points/${SERIAL}/approve`);
    assert.equal((await untilAdoptionEnds(site, SERIAL, ended.startedAt)).status, "adopted");
  });
}

test("a clock that NTP does not mend stops the adoption before any upgrade", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({
    version: "v3.2.1",
    clockError: YEAR_SECONDS,
    ntpServer: "ntp.example.net",
  });
  const image = await addImage(site, "v4.2.7", { kernelBytes: 1_500_000 });
  await site.post("/access-points", { mac: SERIAL });
  await site.api.send("PUT", `/access-points/${SERIAL}/firmware`, { firmwareId: image.id });

  const failed = await adoptAt(site, ap);
  assert.equal(failed.status, "ntp_fix_failed");
  assert.match(failed.reason, /clock still says .* time\.google\.com/);
  assert.deepEqual([statusOfSteps(failed).ntp, statusOfSteps(failed).firmware], [
    "failed",
    "waiting",
  ]);
  assert.deepEqual(ap.calls(/^sysupgrade/), []);
  await until(async () =>
    (await site.get("/notices")).items.some(({ kind }) => kind === "adoption-failed")
  );

  await site.patch("/settings", { adoptionNtpServers: ["ntp.example.net"] });
  const adopted = await adoptAt(site, ap);
  assert.deepEqual(
    [adopted.status, statusOfSteps(adopted).firmware],
    ["adopted", "done"],
    adopted.reason,
  );
  await site.untilShown({ firmwareVersion: "v4.2.7", firmwareStatus: "current", upgrade: null });
  assert.equal(ap.calls(/^sysupgrade -f/).length, 1);
  assert.equal(
    ap.read("etc/config/system"),
    "system.ntp=timeserver\nsystem.ntp.server=ntp.example.net\n",
  );
});

test("an image that does not take is flashed at one adoption only, and its rollout halts", async () => {
  await using site = await startReachableSite();
  await using first = await startStandIn({ version: "v3.2.1" });
  await using second = await startStandIn({ version: "v3.2.1", serial: "903cb3bb0002" });
  const bad = withMetadata(Buffer.from(`${releaseLine("v3.2.1")}\n`));
  const [{ id }] = (await site.get("/profiles")).items;
  const { rolloutId } = await site.api.send("PUT", `/profiles/${id}/firmware/cig_wf196`, {
    firmwareId: (await upload(site, bad, "v4.2.7.tar")).json.id,
  });
  const ended = await Promise.all([first, second].map((ap) => adoptAt(site, ap)));
  assert.deepEqual(ended.map(({ status }) => status).sort(), ["adopted", "firmware_failed"]);
  assert.equal([first, second].filter((ap) => ap.calls(/^sysupgrade -f/).length).length, 1);
  assert.match(
    (await site.get(`/rollouts/${rolloutId}`)).reason,
    /adoption of 903cb3bb000. failed/,
  );
});

test("a stored password or key opens an AP that the factory's does not", async () => {
  const password = `it's "$(reboot)" \`x\` \\`;
  await using site = await startReachableSite();
  await using ap = await startStandIn({ password });
  assert.equal((await scan(site, ap.address)).findings[0].outcome, "login_failed");
  const locked = await adoptAt(site, ap);
  assert.equal(locked.status, "login_failed");

  await site.post("/ssh-credentials", { name: "wrong", password: "not this one" });
  const { id } = await site.post("/ssh-credentials", { name: "installer", password });
  await scan(site, ap.address);
  assert.equal((await untilAdoptionEnds(site, SERIAL, locked.startedAt)).status, "adopted");
  await site.post(`/access-points/${SERIAL}/adopt`, { port: 2222 });
  await site.post(`/access-points/${SERIAL}/adopt/cancel`);
  assert.equal((await adoptAt(site, { serial: SERIAL })).status, "adopted");
  await site.delete(`/ssh-credentials/${id}`);

  const pair = ssh2.utils.generateKeyPairSync("rsa", { bits: 2048 });
  await ap.shell(`mkdir -m 700 /root/.ssh; echo '${pair.public}' > /root/.ssh/authorized_keys`);
  const refused = await site.request("POST", "/ssh-credentials", {
    body: { name: "key", privateKey: pair.public },
  });
  assert.match(refused.json.detail, /public key/);
  await site.post("/ssh-credentials", {
    name: "key",
    privateKey: pair.private.replaceAll("\n", "\r\n"),
  });
  assert.equal((await adoptAt(site, ap)).status, "adopted");
  const shown = JSON.stringify([
    await site.events(),
    site.logs,
    await site.get("/ssh-credentials"),
  ]);
  assert.doesNotMatch(shown, /reboot\)|not this one|PRIVATE KEY/);
});

test("another host key, or another AP at the address, gets no login and no token", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn();
  await scan(site, ap.address);
  await ap.shell("rm /etc/dropbear/*; reboot");
  await ap.untilBoots(2);
  const logins = () => ap.read("state/dropbear.log").match(/auth succeeded|Bad password/g).length;
  const before = logins();
  await site.post(`/access-points/${SERIAL}/approve`);
  assert.equal((await untilAdoptionEnds(site)).status, "host_key_changed");
  assert.equal(logins(), before);
  assert.equal((await scan(site, ap.address)).findings[0].outcome, "host_key_changed");

  const other = await adoptAt(site, { serial: "903cb3bb0002", address: ap.address });
  assert.deepEqual([other.status, other.reason], [
    "wrong_device",
    `The host at ${ap.address} is access point ${SERIAL}`,
  ]);
  assert.deepEqual(await site.events({ type: "EnrollmentTokenIssued" }), []);
  assert.equal((await adoptAt(site, ap, { acceptHostKey: true })).status, "adopted");
  assert.equal((await scan(site, ap.address)).findings[0].outcome, "online");
});

test("a scan does not hand an enrolled AP's place to a host that claims its serial", async () => {
  await using site = await startReachableSite();
  await site.patch("/settings", { autoApprove: true });
  (await site.adopt()).socket.close();
  await site.untilShown({ online: false });
  await using impostor = await startStandIn();
  await using fresh = await startStandIn({ serial: "903cb3bb0002" });
  const { findings } = await scan(site, impostor.address, fresh.address);
  assert.match(findings[0].detail, /enrolled before/);
  assert.equal((await untilAdoptionEnds(site, fresh.serial)).status, "adopted");
  const { hostKey, adoption } = await site.accessPoint();
  assert.deepEqual([hostKey, adoption], [null, null]);
});

test("an adoption can be cancelled, and after a key's compromise it makes a new key", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({ version: "v4.0.0" });
  ap.write("state/hold-trust");
  const cancelled = adoptAt(site, ap);
  await until(() => ap.calls(/^step trust/).length);
  await site.post(`/access-points/${SERIAL}/adopt/cancel`);
  assert.equal(statusOfSteps(await cancelled).trust, "cancelled");
  ap.remove("state/hold-trust");
  assert.deepEqual(["cert.pem", "gateway.json"].map((name) => ap.read(`etc/ucentral/${name}`)), [
    ap.birth.cert,
    null,
  ]);

  await adoptAt(site, ap);
  await site.post(`/access-points/${SERIAL}/certificates/revoke`, { reason: "keyCompromise" });
  await site.untilRefused(/revoked/);
  const { status, steps } = await adoptAt(site, ap);
  assert.equal(status, "adopted");
  assert.match(steps.find(({ step }) => step === "gateway").detail, /could not keep a copy/);
  assert.notEqual(ap.read("etc/ucentral/key.pem"), ap.birth.key);
  assert.deepEqual(["etc/airledger/birth/key.pem", "certificates/key.pem"].map(ap.read), [
    ap.birth.key,
    ap.birth.key,
  ]);
});

test("the one-line command adopts an AP with a wrong clock, and trusts only the pinned CA", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({ version: "v3.2.1", clockError: -YEAR_SECONDS });
  await site.patch("/settings", { controllerAddress: ap.controllerAddress });
  await site.post("/access-points", { mac: SERIAL });
  const { command } = await site.post(`/access-points/${SERIAL}/adoption-command`);
  const pinned = (await site.get("/system")).caFingerprint.replaceAll(":", "").toLowerCase();
  assert.ok(command.includes(`CA='${pinned}'`) && !command.includes("\n"));

  const otherProgram = await ap.shell(command.replace(/echo '\w{8}/, "echo '00000000"));
  assert.deepEqual([otherProgram.code, ap.read("etc/airledger/tool.sh")], [1, null]);
  // Whoever answers in the controller's place sends a CA of their own.
  const forged =
    'case $* in *-k*/ca/*) cp /certificates/cas.pem /tmp/airledger/offered.pem;; *) exec /usr/bin/curl "$@";; esac';
  await ap.shell(
    `mkdir /usr/sbin; printf '#!/bin/sh\\n%s\\n' '${forged}' > /usr/sbin/curl; chmod +x /usr/sbin/curl`,
  );
  assert.match((await ap.shell(command)).stdout, /a CA with another fingerprint/);
  ap.remove("usr/sbin");

  assert.match((await ap.shell(command)).stdout, /The AP is online/);
  await site.untilShown({ online: true, approval: "pending" });
  assert.match((await ap.shell(command)).stdout, /EST refused: .*already used/);
});

test("what an AP says about itself, and what an operator types, stays text", async () => {
  await using site = await startReachableSite();
  await using ap = await startStandIn({ board: "x';reboot;'$(reboot)" });
  assert.equal((await adoptAt(site, ap)).status, "adopted");
  assert.deepEqual(ap.calls(/^reboot/), []);
  for (const body of [{ adoptionNtpServers: ["a;reboot"] }, { controllerAddress: "$(reboot)" }]) {
    assert.equal((await site.request("PATCH", "/settings", { body })).status, 400);
  }

  const hosts = ["'; reboot #", "$(reboot) `reboot` \\", "END_OF_TOOL"];
  ap.write("state/task", taskScript({ step: "hosts", hosts }));
  assert.equal((await ap.shell("sh < /state/task")).code, 0);
  assert.deepEqual([ap.read("etc/airledger/hosts"), ap.calls(/^reboot/)], [
    `${hosts.join("\n")}\n`,
    [],
  ]);
});

suiteOfFile.run();
