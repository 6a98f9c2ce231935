import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { renew } from "../../src/simulator/est-client.ts";
import { serialNumber, startFleet, untilAllApplied } from "../support/cluster.ts";
import { DAY, FakeClock } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { hangUp, noticesIn, untilOpen } from "../support/notices.ts";
import { opensslAp, RSA } from "../support/openssl.ts";
import { SERIAL } from "../support/operator.ts";
import { makeAuthority } from "../support/pki.ts";
import { output } from "../support/processes.ts";
import { startSite } from "../support/site.ts";

const suiteOfFile = suite("CAs");
const test = suiteOfFile.needing("openssl", "curl");

const authorities = async (site) => (await site.get("/authorities")).items;
const verifies = (site, ca) =>
  httpRequest(`https://${site.gateway.address}/ca.pem`, { ca }).then(() => true, () => false);

test("a CA is created with the manual's subject fields", async () => {
  using folder = scratch();
  await using site = await startSite();
  const wanted = {
    country: "us",
    state: "Ontario, CN=x",
    locality: "#Zürich",
    organization: "Harbour + Co",
    organizationalUnit: "IT",
  };
  const { certificate, notAfter } = await site.post("/authorities", {
    ...wanted,
    email: "certs@example.com",
    lifetimeDays: 3650,
  });
  const printed = await output([
    "openssl",
    "x509",
    "-noout",
    "-subject",
    "-nameopt",
    "sep_multiline,utf8,sname",
  ], { input: certificate, cwd: folder.path });
  assert.deepEqual(printed.trim().split(/\n */).slice(1), [
    ...[
      "C=US",
      "ST=Ontario, CN=x",
      "L=#Zürich",
      "O=Harbour + Co",
      "OU=IT",
      "CN=localhost",
      "emailAddress=certs@example.com",
    ],
  ]);
  assert.equal(Math.round((Date.parse(notAfter) - site.clock.now()) / DAY), 3650);
  assert.equal(
    (await site.request("POST", "/authorities", { body: { lifetimeDays: 365 } })).status,
    400,
  );
});

test("the CA changes, every AP-facing endpoint verifies throughout, and no AP is lost", async () => {
  await using owned = new AsyncDisposableStack();
  const site = owned.use(await startSite({ clock: systemClock }));
  const [away, ...present] = await startFleet(owned, site, 4);
  await untilAllApplied(site, 4);
  away.stop();
  await site.untilShown({ online: false }, away.serial);

  const [old] = await authorities(site);
  const next = await site.post("/authorities");
  assert.ok(await verifies(site, old.certificate));
  await until(async () => (await authorities(site))[0].dependants === 1);
  const refused = await site.request("POST", `/authorities/${old.id}/retire`);
  assert.deepEqual([refused.status, refused.json.detail.includes(serialNumber(0))], [409, true]);
  assert.ok(await verifies(site, old.certificate));
  assert.equal(readFileSync(site.controller.caFile, "utf8"), old.certificate + next.certificate);

  away.start();
  await until(async () => (await authorities(site))[0].dependants === 0);
  await site.post(`/authorities/${old.id}/retire`);
  await until(() => verifies(site, next.certificate));
  await until(async () => (await site.events({ type: "TrustInstalled" })).length === 8);
  for (const ap of [away, ...present]) {
    ap.stop();
    await site.untilShown({ online: false }, ap.serial);
    ap.start();
  }
  await untilAllApplied(site, 4);
  assert.deepEqual(
    [(await site.refusals()).filter(({ serial }) => serial), await noticesIn(site)],
    [[], []],
  );
  assert.ok(!await verifies(site, old.certificate));
  assert.equal((await site.events({ type: "CertificateIssued" })).length, 8);
  assert.equal(
    (await site.request("POST", `/authorities/${next.id}/retire`, { body: { force: true } }))
      .status,
    409,
  );
});

test("retiring by force drops the APs that still use the CA", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const [old] = await authorities(site);
  const next = await site.post("/authorities");
  await site.post(`/authorities/${old.id}/retire`, { force: true });
  await site.untilShown({
    connectionReason: "The CA of the AP's certificate is no longer trusted",
  });
  await until(() => verifies(site, next.certificate));
  await assert.rejects(
    site.dial(ap.identity, { ca: next.certificate }),
    /403 .*not by this controller/,
  );
});

test("an imported intermediate with an encrypted RSA key serves openssl and curl", async () => {
  using folder = scratch();
  await using site = await startSite();
  const root = await makeAuthority(folder, "Root");
  const extensions = [
    "basicConstraints=critical,CA:TRUE,pathlen:0",
    "subjectKeyIdentifier=01020304",
  ];
  const own = await makeAuthority(folder, "Wi-Fi", {
    issuer: root,
    key: RSA,
    extensions,
    days: 900,
  });
  const privateKey = await output([
    "openssl",
    "pkey",
    "-in",
    own.keyFile,
    "-aes256",
    "-passout",
    "pass:open sesame",
  ]);
  const certificate = (root.certificate + own.certificate).replaceAll("\n", "\r\n  ");
  const [old] = await authorities(site);
  const imported = await site.post("/authorities/import", {
    certificate,
    privateKey,
    passphrase: "open sesame",
  });
  await site.post(`/authorities/${old.id}/retire`);
  await until(() => verifies(site, root.certificate));

  const ap = opensslAp(folder, {
    address: site.gateway.address,
    ca: readFileSync(site.controller.caFile, "utf8"),
  });
  await ap.newRequest(RSA, `/CN=${SERIAL}`);
  await ap.post("simpleenroll", ["-u", `${SERIAL}:${await site.token()}`]);
  assert.match(await ap.openssl("verify -purpose sslclient -CAfile ca.pem cert.pem"), /OK/);
  assert.equal((await site.accessPoint()).certificate.notAfter, imported.notAfter);
  assert.doesNotMatch(
    JSON.stringify([await site.events(), site.logs, imported]),
    /PRIVATE KEY|sesame/,
  );
});

test("a CA that could not serve APs is refused, with the cause", async () => {
  using folder = scratch();
  await using site = await startSite();
  const root = await makeAuthority(folder, "Root");
  const isCa = "basicConstraints=critical,CA:TRUE";
  const make = (options) => makeAuthority(folder, "Other", options);
  const locked = await output([
    "openssl",
    "pkey",
    "-in",
    root.keyFile,
    "-aes256",
    "-passout",
    "pass:right",
  ]);
  const cases = [
    [await make({ issuer: root }), /Add the certificate of CN=Root/],
    [await make({ extensions: [] }), /not a CA certificate/],
    [await make({ days: 380 }), /lasts 400 more days/],
    [await make({ key: ["ed25519"] }), /must be RSA/],
    [await make({ extensions: [isCa, "keyUsage=keyCertSign"] }), /cRLSign/],
    [
      await make({ extensions: [isCa, "nameConstraints=permitted;DNS:example.com"] }),
      /name constraints/,
    ],
    [{ ...root, privateKey: (await make()).privateKey }, /not the key of the certificate/],
    [{ ...root, privateKey: locked }, /encrypted/],
    [{ ...root, privateKey: locked, passphrase: "wrong" }, /passphrase is wrong/],
    [{ ...root, certificate: root.privateKey }, /no PEM certificate/],
    [{ ...root, certificate: root.certificate.replace(/\n.{20}/, "\n") }, /damaged/],
  ];
  for (const [{ certificate, privateKey, passphrase }, cause] of cases) {
    const { status, json } = await site.request("POST", "/authorities/import", {
      body: { certificate, privateKey, passphrase },
    });
    assert.deepEqual([status, cause.test(json.detail)], [400, true], `${cause}: ${json.detail}`);
  }
  assert.equal((await authorities(site)).length, 1);
});

test("APs from two trusted CAs both connect, and a third is refused with a recorded reason", async () => {
  using folder = scratch();
  await using site = await startSite();
  const [first, root, third] = [
    await makeAuthority(folder, "First", { key: RSA }),
    await makeAuthority(folder, "Root"),
    await makeAuthority(folder, "Third"),
  ];
  const issuing = await makeAuthority(folder, "Issuing", { issuer: root });
  const { items } = await site.post("/trusted-authorities", {
    certificate: first.certificate + root.certificate,
  });
  const chained = await issuing.issue("90:3C:B3:BB:00:02");

  const one = await site.connect(await first.issue(SERIAL));
  await site.connect({ ...chained, cert: chained.cert + issuing.certificate }, {
    serial: "903cb3bb0002",
  });
  await assert.rejects(site.dial(await third.issue("903cb3bb0003")), /403/);
  assert.equal((await site.untilRefused(/issued by "CN=Third"/)).serial, "903cb3bb0003");
  const listed = (await site.get("/access-points")).items.map((
    { approval, online },
  ) => [approval, online]);
  assert.deepEqual(listed, [["pending", true], ["pending", true]]);

  // An AP's own certificate must not pass for a CA, nor a server's for an AP's.
  const device = await makeAuthority(folder, "903cb3bb0004", { issuer: root, extensions: [] });
  const forged = await device.issue("903cb3bb0005");
  await assert.rejects(
    site.dial({ ...forged, cert: forged.cert + device.certificate }),
    /not by this controller/,
  );
  const server = await first.issue("903cb3bb0006", { extensions: ["extendedKeyUsage=serverAuth"] });
  await assert.rejects(site.dial(server), /not for client authentication/);
  const leafAsCa = await site.request("POST", "/trusted-authorities", {
    body: { certificate: server.cert },
  });
  assert.match(leafAsCa.json.detail, /not a CA certificate/);

  await site.delete(`/trusted-authorities/${items[0].id}`);
  await one.untilClosed();
  assert.equal((await site.accessPoint("903cb3bb0002")).online, true);
});

test("a birth certificate from a trusted CA enrols by EST, and the AP is pending", async () => {
  using folder = scratch();
  await using site = await startSite();
  const maker = await makeAuthority(folder, "Maker");
  const birth = await maker.issue(SERIAL);
  await assert.rejects(renew(site.gateway, SERIAL, birth, true), /401/);
  await site.post("/trusted-authorities", { certificate: maker.certificate });
  const { identity } = await renew(site.gateway, SERIAL, birth, true);
  assert.match(new X509Certificate(identity.cert).issuer, /Airledger/);
  assert.equal((await site.accessPoint()).approval, "pending");
});

test("a CA's end is announced, and an expired one can be replaced", async () => {
  using folder = scratch();
  const clock = new FakeClock();
  {
    await using site = await startSite({ clock, dataDir: folder.path });
    await hangUp(site, await site.adopt());
    await site.delete(`/access-points/${SERIAL}`);
    clock.advance((3653 - 540) * DAY);
    await untilOpen(site, [{
      kind: "authority-expiry",
      severity: "warning",
      serial: null,
      node: null,
    }]);
    clock.advance(180 * DAY);
    await until(async () => (await noticesIn(site))[0].severity === "critical");
  }
  clock.advance(400 * DAY);
  await using site = await startSite({ clock, dataDir: folder.path, hostname: "127.0.0.1" });
  const [old] = await authorities(site);
  const next = await site.post("/authorities");
  assert.equal(next.signsServers, true);
  await site.post(`/authorities/${old.id}/retire`);
  await untilOpen(site, []);
});

suiteOfFile.run();
