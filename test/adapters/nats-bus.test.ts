import { writeFileSync } from "node:fs";
import { NatsBus } from "../../src/adapters/bus/nats-bus.ts";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { busConformance } from "../conformance/bus.ts";
import { assert, scratch, silentLog, suite, until } from "../support/harness.ts";
import { natsCredentials } from "../support/nats-credentials.ts";
import { startNats } from "../support/nats-server.ts";
import { loopbackCertificate } from "../support/server-certificate.ts";
import { relayTo } from "../support/tcp-relay.ts";

const PATIENT = { timeoutMs: 20_000 };

async function open(settings) {
  const bus = await NatsBus.open({ settings, name: "test", clock: systemClock, log: silentLog });
  return Object.assign(bus, { [Symbol.asyncDispose]: () => bus.close() });
}

async function echoes(settings) {
  await using bus = await open(settings);
  bus.respond("echo", (message) => message);
  assert.equal(await bus.request("echo", "hello", PATIENT), "hello");
}

busConformance("NATS", async () => {
  const nats = await startNats();
  const bus = await open(nats);
  const close = bus.close.bind(bus);
  return Object.assign(bus, { close: () => close().then(nats.stop) });
}, ["nats-server"]);

const test = suite("NATS");
const withNats = test.needing("nats-server");

withNats("says that the server is gone, fails at once, and subscribes again", async () => {
  await using nats = await startNats();
  await using bus = await open(nats);
  bus.respond("echo", (message) => message);
  await nats.stop();
  await until(() => /NATS at 127.0.0.1:\d+: the connection was refused/.test(bus.problem()));
  await assert.rejects(bus.request("echo", 1, PATIENT), { message: bus.problem() });
  await nats.start();
  await until(() => !bus.problem());
  assert.equal(await bus.request("echo", 2, PATIENT), 2);
});

withNats("gives up a frozen server for the next in the list", async () => {
  await using nats = await startNats();
  using first = await relayTo(nats.port);
  using second = await relayTo(nats.port);
  second.stop();
  await using bus = await open({ url: `127.0.0.1:${first.port}, nats://127.0.0.1:${second.port}` });
  first.freeze();
  await until(() => bus.problem());
  second.resume();
  await until(() => !bus.problem());
  bus.respond("echo", (message) => message);
  assert.equal(await bus.request("echo", 3, PATIENT), 3);
});

withNats("takes a password or a token, and shows neither when refused", async () => {
  await using byPassword = await startNats("--user", "node", "--pass", "p@ss/word");
  await echoes({ url: `nats://node:p%40ss%2Fword@127.0.0.1:${byPassword.port}` });
  await using byToken = await startNats("--auth", "the-token");
  await echoes({ url: `nats://the-token@127.0.0.1:${byToken.port}` });
  await assert.rejects(open({ url: `nats://node:wrong@127.0.0.1:${byPassword.port}` }), {
    message: `Cannot connect to NATS at 127.0.0.1:${byPassword.port}: it refuses the credentials`,
  });
  await assert.rejects(
    open({ url: "nats://node:se/cret@127.0.0.1:1" }),
    ({ message }) => /percent-encode/.test(message) && !message.includes("cret"),
  );
});

test.needing("nats-server", "openssl")(
  "verifies the server, and shows its own certificate",
  async () => {
    using folder = scratch();
    const files = await loopbackCertificate(folder);
    const { caFile, certFile, keyFile } = files;
    await using nats = await startNats(
      ...["--tlsverify", "--tlscert", certFile, "--tlskey", keyFile, "--tlscacert", caFile],
    );
    const url = `tls://localhost:${nats.port}`;
    await echoes({ url, ...files });
    await echoes({ url: nats.url, ...files });
    await assert.rejects(open({ url, certFile, keyFile }), /certificate|issuer/);
    await assert.rejects(open({ url, caFile }), /client certificate/);
    await assert.rejects(open({ url, certFile }), /go together/);
    writeFileSync(folder.file("empty"), "");
    await assert.rejects(open({ url, caFile: folder.file("empty") }), /holds no PEM certificate/);

    await using plain = await startNats();
    await assert.rejects(open({ url: `tls://localhost:${plain.port}` }), /does not offer TLS/);
  },
);

withNats("takes a credentials file, and names one that is not", async () => {
  using folder = scratch();
  const { config, credsFile } = natsCredentials(folder);
  await using nats = await startNats("-c", config);
  await echoes({ url: nats.url, credsFile });
  await assert.rejects(open({ url: nats.url }), /it refuses the credentials/);
  await assert.rejects(
    open({ url: nats.url, credsFile: config }),
    /is not a NATS credentials file/,
  );
});

test.run();
