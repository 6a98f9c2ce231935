import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:tls";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { enroll, renew } from "../../src/simulator/est-client.ts";
import { DAY, FakeClock, HOUR, MINUTE } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { hangUp, noticesIn, reconnect, untilOpen } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { makeAuthority } from "../support/pki.ts";
import { output, run } from "../support/processes.ts";
import { startSite } from "../support/site.ts";
import { answerTask, taskIn } from "../support/tasks.ts";

const test = suite("renewal and revocation");
const withOpenssl = test.needing("openssl");

async function certificateAt(port) {
  const socket = connect({ host: "127.0.0.1", port, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const certificate = new X509Certificate(socket.getPeerCertificate().raw);
  socket.destroy();
  return certificate;
}

/** A site whose AP was enrolled so many days ago, and is now offline. */
async function siteAfter(days) {
  const clock = new FakeClock();
  clock.step(-days * DAY);
  const site = await startSite({ clock });
  const untrusting = { ...site.gateway, rejectUnauthorized: false };
  const identity = await enroll(untrusting, SERIAL, await site.token());
  await site.post(`/access-points/${SERIAL}/approve`);
  clock.advance(days * DAY);
  await until(async () =>
    Date.parse((await certificateAt(site.controller.apPort)).validTo) > clock.now() + 365 * DAY
  );
  return Object.assign(site, { identity });
}

test("AP and server certificates are renewed unattended, before the stock client's last year", async () => {
  await using site = await siteAfter(1826 - 401);
  const ap = await site.connect(site.identity);
  await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  await hangUp(site, ap);
  assert.equal(ap.received.length, 1);

  site.clock.step(2 * DAY);
  const again = await reconnect(site, ap);
  const request = await again.nextPush();
  assert.equal(taskIn(request).STEP, "renew");
  const { identity } = await renew(site.gateway, SERIAL, site.identity, true);
  assert.equal(
    Math.round((Date.parse(new X509Certificate(identity.cert).validTo) - site.clock.now()) / DAY),
    1826,
  );
  answerTask(again, request);
  await until(async () => (await site.events({ type: "TrustInstalled" })).length);
  const renewed = await reconnect(site, { ...ap, identity }, "coldboot");
  await site.flush(renewed);
  assert.deepEqual([renewed.received, (await site.events({ type: "RenewalStarted" })).length], [
    [],
    1,
  ]);
});

test("a renewal that fails is shown, and tried again later and not in a loop", async () => {
  await using site = await siteAfter(1826 - 300);
  await untilOpen(site, [{ kind: "certificate-expiry", severity: "warning", serial: SERIAL }]);
  const ap = await site.connect(site.identity);
  await ap.applyNext();
  answerTask(ap, await ap.nextPush(), "The AP cannot reach EST", 1);
  assert.match(
    await until(async () => (await site.accessPoint()).renewalFailure),
    /cannot reach EST/,
  );
  await hangUp(site, ap);

  site.clock.step(HOUR - MINUTE);
  const soon = await reconnect(site, ap);
  await site.flush(soon);
  assert.deepEqual(soon.received, []);
  await site.post(`/access-points/${SERIAL}/certificates/renew`);
  assert.equal(taskIn(await soon.nextPush()).STEP, "renew");
});

withOpenssl(
  "an AP that comes back with its birth certificate is flagged and given ours again",
  async () => {
    using folder = scratch();
    await using site = await startSite();
    const maker = await makeAuthority(folder, "Maker");
    await site.post("/trusted-authorities", { certificate: maker.certificate });
    const ap = await site.adopt();
    const birth = await maker.issue(SERIAL);
    const reborn = await reconnect(site, { ...ap, identity: birth }, "upgrade");
    await untilOpen(site, [{ kind: "certificate-lost" }]);
    assert.equal(taskIn(await reborn.nextPush()).STEP, "renew");
    await reconnect(site, { ...ap, ...await renew(site.gateway, SERIAL, birth, true) });
    await untilOpen(site, []);
  },
);

withOpenssl(
  "revoking drops the AP, bars all that it holds, and openssl sees it in the CRL",
  async () => {
    using folder = scratch();
    await using site = await startSite();
    const maker = await makeAuthority(folder, "Maker");
    await site.post("/trusted-authorities", { certificate: maker.certificate });
    const [ap, other] = [await site.adopt(), await site.adopt("903cb3bb0002")];
    const [earlier, token, silent] = [
      await site.enrol(),
      await site.token(),
      await site.dial(ap.identity),
    ];

    async function verify({ cert }) {
      const { body } = await httpRequest(`https://${site.gateway.address}/crl.pem`, site.gateway);
      writeFileSync(folder.file("trust.pem"), site.gateway.ca + body);
      const { stdout, stderr } = await run([
        "openssl",
        "verify",
        "-crl_check",
        "-CAfile",
        folder.file("trust.pem"),
      ], { input: cert });
      return stdout + stderr;
    }
    assert.match(await verify(ap.identity), /OK/);
    await site.post(`/access-points/${SERIAL}/certificates/revoke`, { reason: "keyCompromise" });
    await Promise.all([ap.untilClosed(), silent.untilClosed()]);
    assert.equal((await site.untilShown({ online: false })).revoked.reason, "keyCompromise");
    const types = (await site.events({ serial: SERIAL })).map(({ type }) => type);
    assert.ok(types.lastIndexOf("RenewalStarted") < types.indexOf("CertificatesRevoked"));
    for (const identity of [ap.identity, earlier, await maker.issue(SERIAL)]) {
      await assert.rejects(site.dial(identity), /403 .*revoked at/);
      await assert.rejects(renew(site.gateway, SERIAL, identity, true), /revoked at/);
    }
    await assert.rejects(enroll(site.gateway, SERIAL, token), /401/);
    for (const identity of [ap.identity, earlier]) {
      assert.match(
        await verify(identity),
        /certificate revoked/,
      );
    }
    assert.match(await verify(other.identity), /OK/);
    const [{ id }] = (await site.get("/authorities")).items;
    const der = `curl -s --cacert ${
      folder.file("trust.pem")
    } https://${site.gateway.address}/ca/${id}.crl`;
    assert.match(
      await output(["sh", "-c", `${der} | openssl crl -inform DER -noout -text`]),
      /Key Compromise/,
    );

    await site.connect(await site.enrol(), { greeting: { uuid: ap.uuid } });
    assert.equal((await site.accessPoint()).revoked, null);
    await assert.rejects(site.dial(ap.identity), /revoked at/);

    // A release brings the birth key back, and that is no less known than before.
    const leaving = await site.connect(await site.enrol(), { greeting: { uuid: ap.uuid } });
    await site.post(`/access-points/${SERIAL}/release`);
    answerTask(leaving, await leaving.nextPush());
    await leaving.untilClosed();
    await assert.rejects(site.dial(await maker.issue(SERIAL)), /revoked at/);
  },
);

withOpenssl(
  "the console takes an operator's certificate, and its successor without a restart",
  async () => {
    using folder = scratch();
    const authority = await makeAuthority(folder, "Public");
    const files = {
      consoleCertFile: folder.file("console.pem"),
      consoleKeyFile: folder.file("console.key"),
    };
    async function supply(name, days) {
      const { cert, key } = await authority.issue(name, {
        days,
        extensions: ["subjectAltName=IP:127.0.0.1"],
      });
      writeFileSync(
        files.consoleCertFile,
        `\ufeff${authority.certificate}${cert}`.replaceAll("\n", "\r\n"),
      );
      writeFileSync(files.consoleKeyFile, key);
    }
    await supply("first", 10);
    await using site = await startSite(files);
    site.api.target.ca = authority.certificate;
    await untilOpen(site, [{ kind: "certificate-expiry", node: "localhost" }]);
    assert.equal((await certificateAt(site.controller.apPort)).subject, "CN=localhost");

    writeFileSync(files.consoleKeyFile, (await authority.issue("other")).key);
    await until(() =>
      site.clock.advance(MINUTE) ?? site.logs.some(({ error }) => /not the key/.test(error))
    );
    await assert.rejects(startSite(files), /console\.key is not the key of the certificate/);
    assert.equal((await noticesIn(site)).length, 1);
    await supply("second", 90);
    await untilOpen(site, [], MINUTE);
    assert.equal((await certificateAt(site.controller.consolePort)).subject, "CN=second");
  },
);

test.run();
