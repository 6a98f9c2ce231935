import { X509Certificate } from "node:crypto";
import { readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { DAY, FakeClock } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { AIRLEDGER, run, spawnController } from "../support/processes.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("start-up and shutdown");

test("what a first start prints is enough to get in, and every URL in it answers", async () => {
  using folder = scratch();
  const dataDir = folder.file("new", "data");
  await using site = await spawnController(dataDir, { env: { AIRLEDGER_ADMIN_TOKEN: "" } });
  const { stdout } = site.printed;
  const [, username, password] = /User name +(\S+)\n +Password +(\S+)/.exec(stdout);
  const { json: { token } } = await site
    .request("POST", "/sessions", { token: null, body: { username, password } });
  for (const route of ["/zones", "/profiles"]) {
    const { json } = await site.request("GET", route, { token });
    assert.deepEqual(json.items.map(({ name }) => name), ["Default"]);
  }

  const pages = await Promise.all(
    stdout.match(/https?:\S+/g).map((url) => httpRequest(url, { ca: site.gateway.ca })),
  );
  assert.deepEqual(
    pages.map(({ status, headers }) => `${status} ${headers["content-type"].split(";")[0]}`),
    [
      "200 text/html",
      "200 application/json",
      "200 application/pkcs7-mime",
    ],
  );
  assert.match(stdout, new RegExp(`DHCP option 224 +${site.gateway.address}\n`));

  const ca = new X509Certificate(site.gateway.ca);
  assert.match(ca.subject, /^CN=localhost$/m);
  assert.equal(Math.round((Date.parse(ca.validTo) - Date.now()) / (365.25 * DAY)), 10);
  assert.equal(statSync(dataDir).mode & 0o777, 0o700);
  assert.equal(statSync(`${dataDir}/sealing.key`).mode & 0o777, 0o600);

  assert.equal(await site.stop("SIGTERM"), 0);
  const messages = site.printed.stderr.trim().split("\n").map((line) => JSON.parse(line).message);
  assert.equal(messages.at(-1), "Stopped");
  assert.ok(!site.printed.stderr.includes(password));
  await using again = await spawnController(dataDir);
  assert.equal(again.gateway.ca, site.gateway.ca);
  assert.doesNotMatch(again.printed.stdout, /Password/);
});

test.needing("npm")(
  "SIGTERM to npm start stores what APs have sent, then exits with 0",
  async () => {
    using data = scratch();
    await using site = await spawnController(data.path, { command: ["npm", "start"] });
    const ap = await site.adopt();
    for (let count = 0; count < 200; count++) ap.notify("log", { log: `line ${count}` });
    assert.equal(await site.stop("SIGTERM"), 0);
    assert.deepEqual(await ap.untilClosed(), {
      code: 1001,
      reason: "The controller is shutting down",
    });

    await using again = await spawnController(data.path);
    assert.equal((await again.events({ type: "LogReceived" })).length, 200);
    assert.equal((await again.accessPoint()).connectionReason, "The controller is shutting down");
  },
);

test.needing("npm")("killing npm outright leaves no controller behind", async () => {
  using data = scratch();
  const site = await spawnController(data.path, { command: ["npm", "start"] });
  await site.stop("SIGKILL");
  assert.match(site.printed.stderr, /"Stopped"/);
});

test("the demo brings 25 APs in, configures them and moves their clients", async () => {
  using data = scratch();
  await using site = await spawnController(data.path, {
    command: [...AIRLEDGER, "demo"],
    env: { AIRLEDGER_AGENT: "on" },
  });
  await until(async () => {
    const { items } = await site.get("/access-points?online=true");
    return items.filter(({ configStatus }) => configStatus === "applied").length === 25;
  });
  assert.equal((await site.events({ type: "CertificateIssued" })).length, 25);
  await until(() => site.printed.stdout.includes("simulated APs are enrolled"));
  await until(async () => {
    const signals = new Map();
    for (const { data } of await site.events({ type: "StateReceived" })) {
      const ssids = data.frame.params.state.interfaces.flatMap(({ ssids }) => ssids);
      for (const { station, rssi } of ssids.flatMap(({ associations = [] }) => associations)) {
        if ((signals.get(station) ?? rssi) !== rssi) return true;
        signals.set(station, rssi);
      }
    }
  });
  const pingsOf = (serial) =>
    until(async () => (await site.get(`/access-points/${serial}/pings/latest`)).clientExperience);
  assert.equal((await pingsOf("02a1ed000001")).success, true);
  assert.equal((await pingsOf("02a1ed000008")).failedStep, "dhcp");
  assert.equal((await site.get("/access-points/02a1ed000008/agent")).led.state, "pings-failing");
  assert.equal(await site.stop("SIGINT"), 0);
});

test("a missing or wrong sealing key stops the start and changes nothing", async () => {
  using data = scratch();
  const start = () => startSite({ ...ON_SQLITE, dataDir: data.path });
  await (await start()).controller.stop();
  const log = readFileSync(data.file("events.db"));
  renameSync(data.file("sealing.key"), data.file("saved.key"));
  await assert.rejects(start(), /sealing\.key is missing/);
  writeFileSync(data.file("sealing.key"), "ab".repeat(32));
  await assert.rejects(start(), /not the one that this log was sealed with/);
  writeFileSync(data.file("sealing.key"), "short");
  await assert.rejects(start(), /must hold 32 bytes/);
  assert.deepEqual(readFileSync(data.file("events.db")), log);

  const key = readFileSync(data.file("saved.key"), "utf8").trim();
  writeFileSync(data.file("notepad.key"), `\ufeff${key}\r\n`, "utf16le");
  await using site = await startSite({
    ...ON_SQLITE,
    dataDir: data.path,
    keyFile: data.file("notepad.key"),
  });
  assert.equal(site.controller.firstLogin, null);
});

test("a start that fails on a port in use keeps the first password for the next", async () => {
  using data = scratch();
  await using other = await startSite();
  const apListen = `127.0.0.1:${other.controller.apPort}`;
  await assert.rejects(startSite({ dataDir: data.path, apListen }), /AP_LISTEN\): another program/);
  await using site = await startSite({ dataDir: data.path });
  assert.equal((await site.post("/sessions", site.controller.firstLogin)).role, "administrator");
});

test("a second controller on the same data is refused", async () => {
  using data = scratch();
  await using site = await spawnController(data.path, { env: { AIRLEDGER_EVENTSTORE_URL: "" } });
  await site.adopt();
  await assert.rejects(
    startSite({ ...ON_SQLITE, dataDir: data.path }),
    /Another controller is using/,
  );
  const eventstoreUrl = `sqlite:${data.file("events.db")}`;
  await assert.rejects(
    startSite({ ...ON_SQLITE, eventstoreUrl }),
    /Another controller is using .*events\.db/,
  );
  assert.equal((await site.accessPoint()).online, true);
});

test("a new host name, or an ageing certificate, gets a new one under the same CA", async () => {
  using data = scratch();
  const clock = new FakeClock();
  const start = async (hostname) => {
    await using site = await startSite({ dataDir: data.path, clock, hostname });
    const issued = await site.events({ type: "ServerCertificateIssued" });
    await site.request("POST", "/access-points", { body: { mac: SERIAL } });
    const { endpoints } = await site.get(`/access-points/${SERIAL}/expected-state`);
    assert.deepEqual(endpoints.map(({ host }) => host), [hostname]);
    const certificate = new X509Certificate(issued.at(-1).data.certificate);
    assert.ok(certificate.verify(new X509Certificate(site.gateway.ca).publicKey));
    return [issued.length, certificate.subject, certificate.subjectAltName.split(", ")[0]];
  };
  assert.deepEqual(await start("wifi.example"), [1, "CN=wifi.example", "DNS:wifi.example"]);
  assert.deepEqual(await start("192.0.2.7"), [2, "CN=192.0.2.7", "IP Address:192.0.2.7"]);
  assert.equal((await start("192.0.2.7"))[0], 2);
  clock.step(500 * DAY);
  assert.equal((await start("192.0.2.7"))[0], 3);
});

test("a health check with no Host header is answered", async () => {
  await using site = await startSite();
  const socket = connect(site.controller.consolePort, "127.0.0.1");
  socket.write("GET /readyz/access-points HTTP/1.0\r\n\r\n");
  assert.match(await text(socket), /^HTTP\/1.1 200 /);
});

test("a bad setting is named, with its flag, before anything is made", async () => {
  using data = scratch();
  const { code, stderr } = await run([...AIRLEDGER, "serve", "--ap-listen", "nowhere"], {
    env: { AIRLEDGER_DATA_DIR: data.file("new"), AIRLEDGER_HOSTNAME: "https://wifi.example" },
  });
  assert.equal(code, 1);
  assert.match(stderr, /AIRLEDGER_HOSTNAME \(--hostname\) must be a DNS name/);
  assert.match(stderr, /AIRLEDGER_AP_LISTEN \(--ap-listen\) must be host:port/);
  assert.throws(() => statSync(data.file("new")), { code: "ENOENT" });
});

test.run();
