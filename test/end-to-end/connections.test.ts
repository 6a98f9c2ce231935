import { Buffer } from "node:buffer";
import { createPrivateKey } from "node:crypto";
import { writeFileSync } from "node:fs";
import { authorityOf } from "../../src/domain/pki/decider.ts";
import { DAY, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { EC, opensslAp } from "../support/openssl.ts";
import { SERIAL } from "../support/operator.ts";
import { run } from "../support/processes.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("who may connect");

test("any path will do, and the stock subprotocol is echoed", async () => {
  await using site = await startSite();
  const identity = await site.enrol();
  for (const path of ["/", "/cable", "/a/b?serial=0a0000000002"]) {
    assert.equal((await site.connect(identity, { path })).socket.protocol, "ucentral-broker");
  }
  assert.equal((await site.accessPoint()).address, "127.0.0.1");
});

test("no certificate, a foreign one and an expired one are refused, with the reason", async () => {
  await using site = await startSite();
  await using other = await startSite();
  const identity = await site.enrol();
  await assert.rejects(site.dial({}), /403 No client certificate/);
  await assert.rejects(site.dial(await other.enrol()), /403 .*not by this controller/);
  site.clock.step(-2 * DAY);
  await assert.rejects(site.dial(identity), /403 .*not valid until/);
  site.clock.step(6 * 365 * DAY);
  await assert.rejects(site.dial(identity), /403 .*expired at/);
  site.clock.step(-6 * 365 * DAY);

  for (
    const [reason, serial] of [[/No client/, null], [/O=Airledger.*not by/, SERIAL], [
      /expired/,
      SERIAL,
    ]]
  ) {
    const refusal = await site.untilRefused(reason);
    assert.deepEqual([refusal.address, refusal.serial], ["127.0.0.1", serial]);
  }
  assert.deepEqual(await site.events({ type: "AccessPointConnected" }), []);
});

test("a frame under another serial ends the connection and reaches neither AP", async () => {
  await using site = await startSite();
  const victim = await site.adopt("0a0000000002");
  const identity = await site.enrol();
  const liar = await site.dial(identity);
  liar.greet({ serial: victim.serial });
  await liar.untilClosed();
  await site.untilRefused(/says it is "0a0000000002", but its certificate names 903cb3bb0001/);
  assert.equal((await site.accessPoint()).connectionReason, "Enrolled, never connected");

  const turncoat = await site.connect(identity, { greeting: { serial: "90:3C:B3:BB:00:01" } });
  turncoat.notify("state", { serial: victim.serial, state: {} });
  await site.untilShown({ online: false });
  assert.deepEqual(await site.events({ type: "StateReceived" }), []);
  assert.equal((await site.accessPoint(victim.serial)).online, true);
});

test.needing("openssl", "curl")("a certificate's CN may be a MAC with colons", async () => {
  using folder = scratch();
  await using site = await startSite();
  const { sealer, ledger } = site.controller.services;
  const shell = opensslAp(folder, site.gateway);
  writeFileSync(
    folder.file("ca.key"),
    await sealer.unseal(authorityOf(ledger.models.pki).privateKey),
  );
  const signed = async (subject) => {
    await shell.newRequest(EC, subject, ...["-x509", "-CA", "ca.pem", "-CAkey", "ca.key"]);
    await shell.openssl("x509 -inform DER -in csr.der -out cert.pem");
    site.clock.step(Date.now() - site.clock.now());
    return shell.identity();
  };
  await site.connect(await signed("/O=Maker/CN=90:3C:B3:BB:00:01"));
  const { online, approval } = await site.accessPoint();
  assert.deepEqual([online, approval], [true, "pending"]);
  await assert.rejects(site.dial(await signed("/CN=printer")), /names no serial/);
  await assert.rejects(site.dial(await signed(`/CN=${SERIAL}/CN=0a0000000002`)), /names no serial/);
});

test.needing("openssl")("a resumed TLS session keeps its identity, good or foreign", async () => {
  using folder = scratch();
  await using site = await startSite();
  await using other = await startSite();
  // With no WebSocket key, an upgrade that passes the certificate check fails next with 400.
  const input = "GET / HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n";
  const client = [
    "openssl",
    "s_client",
    "-ign_eof",
    "-connect",
    `127.0.0.1:${site.controller.apPort}`,
  ];
  for (const [identity, status] of [[await site.enrol(), 400], [await other.enrol(), 403]]) {
    writeFileSync(folder.file("id.pem"), `${identity.key}\n${identity.cert}\n`);
    for (const version of ["-tls1_2", "-tls1_3"]) {
      const options = { input, cwd: folder.path };
      await run([...client, version, "-cert", "id.pem", "-sess_out", "session"], options);
      const { stdout } = await run([...client, version, "-sess_in", "session"], options);
      assert.match(stdout, /^Reused,/m);
      assert.match(stdout, new RegExp(`HTTP/1.1 ${status}`));
    }
  }
});

test.needing("curl")("a copied certificate is no use without its key", async () => {
  using folder = scratch();
  await using site = await startSite();
  const { key, cert } = await site.enrol();
  // The public half still matches, so curl goes ahead and signs with the wrong secret.
  const der = Buffer.from(createPrivateKey(key).export({ type: "pkcs8", format: "der" }));
  der[50] ^= 1;
  const wrong = `-----BEGIN PRIVATE KEY-----\n${der.toString("base64")}\n-----END PRIVATE KEY-----`;
  writeFileSync(folder.file("id.pem"), `${wrong}\n${cert}\n`);
  const shell = opensslAp(folder, site.gateway);
  await assert.rejects(shell.curl("--cert", "id.pem", shell.url("cacerts")), /decrypt error/);
  assert.equal((await site.untilRefused(/handshake failed/)).address, "127.0.0.1");
});

test.needing("curl")("a peer that does not trust the CA is explained", async () => {
  await using site = await startSite();
  assert.equal((await run(["curl", `https://${site.gateway.address}/`])).code, 60);
  assert.equal((await site.untilRefused(/does not trust/)).address, "127.0.0.1");
});

test("an AP that hangs up on the name, or never sends connect, is explained", async () => {
  await using site = await startSite();
  const identity = await site.enrol();
  (await site.dial(identity)).socket.terminate();
  assert.equal((await site.untilRefused(/hung up before sending connect/)).serial, SERIAL);

  const silent = await site.dial(identity);
  site.clock.advance(30 * SECOND);
  assert.match((await silent.untilClosed()).reason, /no connect within 30 seconds/);
});

test("strangers cannot fill the log, or crowd out a listed AP's refusal", async () => {
  await using site = await startSite(ON_SQLITE);
  await using other = await startSite(ON_SQLITE);
  await site.post("/access-points", { mac: SERIAL });
  for (let count = 0; count < 20; count++) await assert.rejects(site.dial({}));
  for (let count = 10; count < 60; count++) {
    await assert.rejects(site.dial(await other.enrol(`0a00000000${count}`)));
  }
  await assert.rejects(site.dial(await other.enrol()));
  const refusals = await until(async () => {
    const all = await site.refusals();
    return all[0].serial === SERIAL && all;
  });
  assert.equal(refusals.length, 31);
  assert.equal(refusals.reduce((sum, { suppressed }) => sum + suppressed + 1, 0), 71);
  assert.equal(site.logs.filter(({ message }) => message === "Refused a peer").length, 31);
  site.clock.step(30 * DAY);
  assert.deepEqual(await site.refusals(), []);
});

test("the newest connection wins, and the old one's end does not mark it offline", async () => {
  await using site = await startSite();
  const first = await site.adopt();
  const slow = await site.dial(first.identity);
  const newest = await site.connect(first.identity, { greeting: { uuid: first.uuid } });
  slow.greet();
  for (const old of [first, slow]) assert.match((await old.untilClosed()).reason, /Replaced/);

  await site.patch(`/access-points/${SERIAL}`, { name: "Moved" });
  assert.equal((await newest.applyNext()).params.config.unit.name, "Moved");
  await site.untilShown({ online: true, configStatus: "applied" });
  assert.deepEqual([first.received.length, slow.received.length], [1, 0]);
});

test("keepalive drops a dead peer and keeps a quiet one", async () => {
  await using site = await startSite();
  const dead = await site.adopt(SERIAL, { autoPong: false });
  const quiet = await site.adopt("0a0000000002");
  for (let count = 0; count < 2; count++) site.clock.advance(20 * SECOND);
  await until(() => dead.pings === 1 && quiet.pings === 1);
  // Its own ping is answered only after its pong was read.
  await new Promise((resolve) => quiet.socket.once("pong", resolve).ping());
  site.clock.advance(20 * SECOND);
  const { connectionReason } = await site.untilShown({ online: false });
  assert.equal(connectionReason, "The AP stopped answering keepalive pings");
  assert.equal((await site.accessPoint(quiet.serial)).online, true);
});

test("an AP that connects in a loop is held back", async () => {
  await using site = await startSite();
  const ap = await site.dial(await site.enrol());
  for (let count = 0; count < 150; count++) ap.greet();
  assert.match((await ap.untilClosed()).reason, /more often than once in 10 seconds/);
  assert.equal((await site.events({ type: "AccessPointConnected" })).length, 100);
  await assert.rejects(site.dial(ap.identity), /429/);
  site.clock.step(10 * MINUTE);
  for (let count = 0; count < 16; count++) await site.dial(ap.identity);
  await assert.rejects(site.dial(ap.identity), /429 .*16 connections/);
});

test("an operator can make an AP reconnect", async () => {
  await using site = await startSite({ nodeName: "rack 1.*" });
  const ap = await site.adopt();
  await site.post(`/access-points/${SERIAL}/reconnect`);
  await ap.untilClosed();
  await site.untilShown({ online: false });
  const [{ actor }] = await site.events({ type: "AccessPointDisconnected" });
  assert.equal(actor.kind, "token");
  await assert.rejects(site.post(`/access-points/${SERIAL}/reconnect`), /is offline/);
});

test.run();
