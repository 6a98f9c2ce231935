import { readFileSync, writeFileSync } from "node:fs";
import { enroll } from "../../src/simulator/est-client.ts";
import { DAY, MINUTE } from "../support/fake-clock.ts";
import { assert, scratch, suite } from "../support/harness.ts";
import { EC, opensslAp, RSA } from "../support/openssl.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("EST");

function withShell(title, body) {
  test.needing("openssl", "curl")(title, async () => {
    using folder = scratch();
    await using site = await startSite();
    const basic = async () => ["-u", `${SERIAL}:${await site.token()}`];
    await body({ site, folder, basic, shell: opensslAp(folder, site.gateway) });
  });
}

const MTLS = ["--cert", "cert.pem", "--key", "key.pem"];

withShell("cacerts and csrattrs need no credentials", async ({ site, shell }) => {
  const headers = await shell.curl("-D", "-", "-o", "cacerts", shell.url("cacerts"));
  assert.match(headers, /content-type: application\/pkcs7-mime/i);
  const reply = shell.read("cacerts");
  assert.match(reply, /[\w+/=]$/);
  assert.ok((await shell.certificatesIn(reply)).includes(site.gateway.ca));
  await shell.openssl("base64 -d -in cacerts -out cacerts.der");
  assert.ok(
    (await shell.openssl("pkcs7 -inform DER -in cacerts.der -print_certs")).includes(
      site.gateway.ca,
    ),
  );
  assert.equal(await shell.curl("-w", "%{http_code}", shell.url("csrattrs")), "204");
});

const KEYS = {
  "RSA 2048": RSA,
  "RSA 4096": ["rsa:4096"],
  "P-256": EC,
  "P-384": ["ec", "-pkeyopt", "ec_paramgen_curve:P-384"],
};
for (const [name, key] of Object.entries(KEYS)) {
  withShell(`${name}: enrols, renews with a new key and connects`, async (tools) => {
    const { site, shell, folder, basic } = tools;
    await shell.newRequest(key, `/CN=${SERIAL}`);
    assert.equal((await shell.post("simpleenroll", await basic())).status, 200);
    await shell.openssl("verify -x509_strict -purpose sslclient -CAfile ca.pem cert.pem");
    // With under a year left, the stock client would renew every hour.
    await shell.openssl(`x509 -in cert.pem -noout -checkend ${2 * 365 * 86_400}`);

    writeFileSync(folder.file("old.pem"), Object.values(shell.identity()).join(""));
    await shell.newRequest(key, `/CN=${SERIAL}`);
    assert.equal((await shell.post("simplereenroll", ["--cert", "old.pem"])).status, 200);
    await site.connect(shell.identity());
    const { online, certificate } = await site.accessPoint();
    const serial = await shell.openssl("x509 -in cert.pem -noout -serial");
    assert.deepEqual([online, `serial=${certificate.serialNumber.toUpperCase()}\n`], [
      true,
      serial,
    ]);
  });
}

withShell("the certificate names the authenticated AP, whatever is asked", async (tools) => {
  const { shell, basic } = tools;
  const greedy = [
    "subjectAltName=DNS:localhost",
    "basicConstraints=CA:TRUE",
    "extendedKeyUsage=serverAuth",
  ];
  await shell.newRequest(
    EC,
    "/O=Other/CN=0a0000000002",
    ...greedy.flatMap((ext) => ["-addext", ext]),
  );
  for (const [operation, args] of [["simpleenroll", await basic()], ["simplereenroll", MTLS]]) {
    assert.equal((await shell.post(operation, args)).status, 200);
    const text = await shell.openssl("x509 -in cert.pem -noout -text");
    assert.match(text, new RegExp(`Subject: CN ?= ?${SERIAL}\n`));
    assert.doesNotMatch(text, /Alternative|CA:TRUE|Server Authentication/);
  }
});

withShell("takes a request as PEM, DER or wrapped base64, as editors save it", async (tools) => {
  const { shell, folder, basic } = tools;
  await shell.newRequest(EC, "/CN=x");
  const pem = await shell.openssl("req -inform DER -in csr.der -text");
  writeFileSync(folder.file("csr.pem"), pem);
  writeFileSync(folder.file("csr.utf16"), `\ufeff${pem.replaceAll("\n", "\r\n")}`, "utf16le");
  await shell.openssl("base64 -in csr.der -out csr.wrapped");
  for (const file of ["csr.pem", "csr.utf16", "csr.der", "csr.wrapped"]) {
    assert.equal((await shell.post("simpleenroll", await basic(), file)).status, 200, file);
  }
});

withShell("a bad request is explained and does not use up the token", async (tools) => {
  const { site, shell, folder, basic } = tools;
  const credentials = await basic();
  const refuses = async (file, status, message, ...args) => {
    const answer = await shell.post("simpleenroll", [...credentials, ...args], file);
    assert.match(answer.body, message);
    assert.equal(answer.status, status);
  };
  await shell.newRequest(["rsa:1024"], "/CN=x");
  await refuses("csr.b64", 400, /RSA of 1024 bits; it must be/);
  await shell.newRequest(["ed25519"], "/CN=x");
  await refuses("csr.b64", 400, /Ed25519; it must be/);
  for (const key of [RSA, EC]) {
    await shell.newRequest(key, "/CN=signed");
    const der = readFileSync(folder.file("csr.der"));
    der.write("forged", der.indexOf("signed"));
    writeFileSync(folder.file("forged"), der);
    await refuses("forged", 400, /signature does not verify/);
  }
  const bodies = { empty: "", cut: shell.read("csr.b64").slice(0, 120), large: "A".repeat(20_000) };
  for (const [name, body] of Object.entries(bodies)) writeFileSync(folder.file(name), body);
  await refuses("empty", 400, /must be a PKCS#10/);
  await refuses("cut", 400, /not a well-formed/);
  await refuses("key.pem", 400, /holds a private key/);
  await refuses("large", 413, /larger than 16384/);
  await refuses("large", 413, /larger than 16384/, "-H", "Transfer-Encoding: chunked");

  assert.equal((await shell.post("simpleenroll", credentials)).status, 200);
  assert.equal((await site.untilRefused(/signature/)).serial, SERIAL);
});

withShell("a foreign certificate proves nothing, but does not spoil a token", async (tools) => {
  const { shell, basic } = tools;
  await shell.newRequest(EC, `/CN=${SERIAL}`);
  await shell.openssl(`req -x509 -key key.pem -subj /CN=${SERIAL} -out cert.pem`);
  const credentials = await basic();
  for (const operation of ["simpleenroll", "simplereenroll"]) {
    assert.match((await shell.post(operation, [])).body, /No client certificate/);
    const { status, body } = await shell.post(operation, MTLS);
    assert.deepEqual([status, /not by this controller/.test(body)], [401, true]);
  }
  assert.equal((await shell.post("simplereenroll", credentials)).status, 401);
  assert.equal((await shell.post("simpleenroll", [...MTLS, ...credentials])).status, 200);
});

withShell(
  "renewal is limited, and ends with deletion or expiry",
  async ({ site, shell, basic }) => {
    await shell.newRequest(EC, "/CN=x");
    await shell.post("simpleenroll", await basic());
    const renew = async () => (await shell.post("simplereenroll", MTLS)).status;
    const statuses = [];
    for (let count = 0; count < 11; count++) statuses.push(await renew());
    assert.deepEqual(statuses, [...Array(10).fill(200), 429]);
    await site.delete(`/access-points/${SERIAL}`);
    assert.equal(await renew(), 403);
    site.clock.step(6 * 365 * DAY);
    assert.equal(await renew(), 401);
  },
);

test("a token works once, for one AP, for 15 minutes, and not after a deletion", async () => {
  await using site = await startSite();
  const attempt = (token, serial = SERIAL) => enroll(site.gateway, serial, token);

  const token = await site.token();
  await site.token("0a0000000002");
  await assert.rejects(attempt(token, "0a0000000002"), /401 .*another access point/);
  await assert.rejects(attempt(token, "admin"), /401 .*must be the AP's serial/);
  const racing = await Promise.allSettled(
    [1, 2, 3, 4].map(() => attempt(token, "90-3C-B3-BB-00-01")),
  );
  assert.equal(racing.filter(({ status }) => status === "fulfilled").length, 1);

  const late = await site.token();
  site.clock.step(15 * MINUTE);
  await assert.rejects(attempt(late), /401 .*expired/);

  const orphaned = await site.token();
  await site.delete(`/access-points/${SERIAL}`);
  await site.post("/access-points", { mac: SERIAL });
  await assert.rejects(attempt(orphaned), /401/);
});

test.run();
