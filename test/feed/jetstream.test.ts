import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import process from "node:process";
import { connect, nanos } from "nats";
import { DAY } from "../support/fake-clock.ts";
import { startJetStream } from "../support/feed.ts";
import { assert, ROOT, scratch, suite, until } from "../support/harness.ts";
import { GUESTS, PSK } from "../support/history.ts";
import { startNats } from "../support/nats-server.ts";
import { SERIAL } from "../support/operator.ts";
import { spawnController } from "../support/processes.ts";
import { report, stateAt, station } from "../support/reports.ts";
import { compressed } from "../support/scripted-ap.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const all = suite("the feed on JetStream");
const test = all.needing("nats-server");
const STREAM = "AIRLEDGER_EVENTS";

async function client(owner, nats, options = {}) {
  const connection = await connect({
    servers: nats.url,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 100,
    ...options,
  });
  owner.defer(() => connection.close());
  return connection;
}

/** A plain client's ordered consumer, from the start of the stream. */
async function reading(owner, connection) {
  const consumer = await connection.jetstream().consumers.get(STREAM);
  const seen = [];
  const messages = await consumer.consume({
    expires: 1_000,
    idle_heartbeat: 500,
    callback: (message) => seen.push(message),
  });
  owner.defer(() => messages.stop());
  return seen;
}

const untilState = (site, wanted) =>
  until(async () => {
    const status = await site.get("/feed/status");
    return wanted.test(`${status.state} ${status.reason}`) && status;
  });

async function assertWhole(site, seen, from = 0) {
  const stored = (await site.events()).slice(from).map(({ id }) => id);
  await until(() => seen.some((message) => message.json().id === stored.at(-1)));
  assert.deepEqual(seen.slice(0, stored.length).map((message) => message.json().id), stored);
}

test("a plain client sees every event in order, across kill -9 and a restart of the server", async () => {
  await using owner = new AsyncDisposableStack();
  const [data, nats] = [owner.use(scratch()), await startJetStream(owner)];
  const start = async () =>
    owner.use(await spawnController(data.path, { env: { AIRLEDGER_NATS_URL: nats.url } }));
  let site = await start();
  await untilState(site, /^current/);
  const seen = await reading(owner, await client(owner, nats));
  let ap = await site.adopt();
  const { identity } = ap;
  await site.post("/wlans", GUESTS);
  const { params: { config } } = await ap.applyNext();
  let minute = 0;
  const burst = () => {
    for (let n = 0; n < 150; n++) {
      ap.notify("state", { uuid: 1, state: stateAt(++minute, [station(minute, 1)]) });
    }
  };
  const midway = async () => {
    const before = seen.length;
    burst();
    await until(() => seen.length > before + 40);
  };

  await midway();
  await site.stop("SIGKILL");
  site = await start();
  ap = await site.connect(identity);
  await midway();
  await nats.stop();
  await untilState(site, /^failing/);
  await site.post("/rooms", { name: "While NATS was away" });
  burst();
  await nats.start();
  ap.notify("log", { log: `The last one, with ${PSK}`, severity: 3 });
  await until(async () => (await site.events({ type: "LogReceived", serial: SERIAL })).length > 0);
  await assertWhole(site, seen);

  assert.ok(seen.length > 600, String(seen.length));
  const subjects = new Set(seen.map(({ subject }) => subject));
  for (
    const rest of [
      "network.all.WlanCreated",
      `network.${SERIAL}.AccessPointAdded`,
      `messages.${SERIAL}.StateReceived`,
      `kpi.${SERIAL}.KpiSampleRecorded`,
    ]
  ) {
    assert.ok(subjects.has(`airledger.events.${rest}`), rest);
  }
  assert.ok(seen.every((message) => message.headers.get("Nats-Msg-Id") === message.json().id));
  const text = seen.map((message) => message.string()).join();
  for (
    const secret of [PSK, config.unit["system-password"], "$sealed", "eyJhbGci", "PRIVATE KEY"]
  ) {
    assert.ok(!text.includes(secret), secret);
  }
});

test("limits are settable, a purged stream goes on, and a deleted one starts again", async () => {
  await using owner = new AsyncDisposableStack();
  const nats = await startJetStream(owner);
  const site = owner.use(await startSite({ ...ON_SQLITE, natsUrl: nats.url }));
  await untilState(site, /^current/);
  const connection = await client(owner, nats);
  const { streams } = await connection.jetstreamManager();
  const limits = async () => {
    const { max_age, max_bytes } = (await streams.info(STREAM)).config;
    return [max_age, max_bytes].join();
  };
  assert.equal(await limits(), [nanos(7 * DAY), 2 ** 30].join());
  await site.patch("/settings", { feed: { maxAgeDays: null, maxMegabytes: 16 } });
  await until(async () => await limits() === [0, 2 ** 24].join());
  await site.patch("/settings", { feed: { maxMegabytes: 1_000_000_000 } });
  await untilState(site, /^current NATS refuses the limits/);
  await site.patch("/settings", { feed: { maxMegabytes: 16, replicas: 3 } });
  await untilState(site, /^current .*(no cluster|replica)/);
  await site.patch("/settings", { feed: { replicas: 1, publish: false } });
  await untilState(site, /^off/);

  const published = (await streams.info(STREAM)).state.last_seq;
  await streams.purge(STREAM);
  await site.patch("/settings", { feed: { publish: true } });
  await assertWhole(site, await reading(owner, connection), published);

  // A frame may inflate to more than a NATS message holds.
  const ap = await site.adopt();
  const filler = randomBytes(64).toString("hex").repeat(10_000);
  ap.send({ method: "state", params: compressed({ serial: SERIAL, state: { filler } }) });
  await report(site, ap, stateAt(1));
  await streams.delete(STREAM);
  await site.post("/rooms", { name: "A" });
  await until(() => streams.info(STREAM).catch(() => false));
  const seen = await reading(owner, connection);
  await assertWhole(site, seen);
  const states = seen.map((message) => message.json()).filter(({ type }) =>
    type.endsWith("StateReceived")
  );
  assert.deepEqual(states.map(({ omitted, data }) => [omitted, "frame" in data]), [
    ["frame", false],
    [undefined, true],
  ]);

  const other = owner.use(await startSite({ natsUrl: nats.url }));
  await untilState(other, /^failing .* another log/);
});

test("the next lease holder goes on, and a server without JetStream is named", async () => {
  await using owner = new AsyncDisposableStack();
  const [folder, nats] = [owner.use(scratch()), await startJetStream(owner)];
  const shared = {
    natsUrl: nats.url,
    keyFile: folder.file("key"),
    eventstoreUrl: `sqlite:${folder.file("log.db")}`,
  };
  const first = await startSite({ ...shared, nodeName: "a" });
  const second = owner.use(await startSite({ ...shared, nodeName: "b" }));
  await second.post("/rooms", { name: "A" });
  assert.equal((await untilState(second, /^current/)).node, "a");
  await first[Symbol.asyncDispose]();
  await second.post("/rooms", { name: "B" });
  await until(async () => (await second.get("/feed/status")).node === "b");
  await assertWhole(second, await reading(owner, await client(owner, nats)));

  const plain = owner.use(await startNats());
  await untilState(
    owner.use(await startSite({ natsUrl: plain.url })),
    /^failing JetStream does not answer/,
  );
});

test("the example's permissions give an integrator the events and nothing else", async () => {
  await using owner = new AsyncDisposableStack();
  const env = {
    NATS_STORE_DIR: owner.use(scratch()).path,
    CONTROLLER_PASSWORD: "first",
    INTEGRATOR_PASSWORD: "second",
  };
  Object.assign(process.env, env);
  const nats = owner.use(await startNats("-c", join(ROOT, "examples/nats-server.conf")));
  const site = owner.use(
    await startSite({ natsUrl: nats.url.replace("//", "//controller:first@") }),
  );
  const ap = await site.adopt();
  await untilState(site, /^current/);

  async function consumeUntil(pattern) {
    const settings = { ...process.env, NATS_URL: nats.url, NATS_PASSWORD: "second" };
    const child = spawn("node", [join(ROOT, "examples/consumer.mjs")], { env: settings });
    const closed = once(child, "close");
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => printed += chunk);
    }
    try {
      await until(() => child.exitCode !== null || pattern.test(printed));
    } finally {
      if (child.exitCode === null) process.kill(child.pid);
      await closed;
    }
    assert.match(printed, pattern);
    return printed;
  }
  await site.post("/rooms", { name: "A" });
  assert.match(await consumeUntil(/RoomCreated/), /^\S+ pki airledger.AuthorityCreated/);
  await site.post("/floor-plans", { name: "A" });
  assert.doesNotMatch(await consumeUntil(/FloorPlanCreated/), /AuthorityCreated/);

  const connection = await client(owner, nats, {
    user: "integrator",
    pass: "second",
    inboxPrefix: "_INBOX_integrator",
  });
  const denied = [];
  (async () => {
    for await (const { permissionContext: refused } of connection.status()) {
      if (refused) denied.push(`${refused.operation} ${refused.subject}`);
    }
  })();
  const live = [];
  connection.subscribe("airledger.events.>", {
    callback: (_, message) => live.push(message.subject),
  });
  const [{ data: { instance } }] = await site.events({ type: "NodeStarted" });
  const command = `airledger.nodes.${instance}.command`;
  const reads = ["airledger.nodes.>", "_INBOX.>"];
  const writes = [
    command,
    "airledger.events.network.all.RoomCreated",
    `$JS.API.STREAM.PURGE.${STREAM}`,
    "airledger.feed.bookmark",
  ];
  for (const subject of reads) connection.subscribe(subject, { callback() {} });
  const order = JSON.stringify({
    command: "reconnect",
    serial: SERIAL,
    actor: { kind: "system", id: "x" },
  });
  for (const subject of writes) connection.publish(subject, order);
  // The server sends an answer wherever it is asked to. A node must not take that for an order.
  connection.publish("$JS.API.INFO", order, { reply: command });
  await until(() => denied.length === reads.length + writes.length);
  assert.deepEqual(denied, [
    ...reads.map((one) => `subscription ${one}`),
    ...writes.map((one) => `publish ${one}`),
  ]);
  await site.post("/rooms", { name: "B" });
  await until(() => live.includes("airledger.events.network.all.RoomCreated"));
  await site.flush(ap);
  assert.equal(ap.closed, null);
});

all.run();
