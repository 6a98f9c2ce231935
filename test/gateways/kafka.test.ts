import { spawn } from "node:child_process";
import { once } from "node:events";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { startManaged } from "../support/owgw/site.ts";
import { output } from "../support/processes.ts";
import { stateAt, station } from "../support/reports.ts";

const test = suite("a gateway's Kafka topics");

/** librdkafka's mock broker, which lives as long as kcat's standard input is open. */
async function startBroker() {
  const child = spawn("kcat", [
    "-P",
    "-b",
    "127.0.0.1:1",
    "-t",
    "state",
    "-X",
    "test.mock.num.brokers=1",
  ]);
  const exited = once(child, "exit");
  let printed = "";
  child.stderr.on("data", (chunk) => printed += chunk);
  const [, address] = await until(() => /replaced with (127\.0\.0\.1:\d+)/.exec(printed));
  const stop = () => (child.exitCode ?? child.signalCode ?? child.kill("SIGKILL"), exited);
  const publish = (topic, lines, ...flags) =>
    output(["kcat", "-P", "-b", address, "-t", topic, "-k", SERIAL, ...flags], {
      input: lines.join("\n") + "\n",
    });
  return { address, publish, stop, [Symbol.asyncDispose]: stop };
}

const message = (payload) =>
  JSON.stringify({ system: { id: 1, host: "https://localhost:17002" }, payload });
const stateOf = (minute) => stateAt(minute, [station(1, minute)]);
const report = (minute, serial = SERIAL) => message({ serial, uuid: 1, state: stateOf(minute) });

test.needing("kcat")(
  "reports come over Kafka, and are polled while it is silent or away",
  async () => {
    await using broker = await startBroker();
    await broker.publish("state", [report(1)]);
    for (const topic of ["healthcheck", "connection"]) await broker.publish(topic, ["old"]);
    const kafka = { brokers: [broker.address] };
    await using managed = await startManaged({ synced: false, kafka, pollSeconds: 60 });
    const { site, gateway, owgw, device } = managed;
    const events = (type) => site.events({ type });
    const minutes = async () =>
      (await events("StateReceived")).map(({ data }) => data.frame.params.state.unit.uptime / 60);
    await gateway.untilShown({ telemetrySource: "kafka" });

    const deep = message({
      serial: SERIAL,
      state: { a: JSON.parse("[".repeat(99) + "]".repeat(99)) },
    });
    const noise = [
      "not JSON",
      "[]",
      message(null),
      message({ serial: SERIAL }),
      deep,
      report(9, "903cb3bb0009"),
    ];
    await broker.publish("state", [report(2), ...noise, report(3)]);
    await broker.publish("state", [report(4), report(5)], "-z", "gzip");
    await broker.publish("healthcheck", [
      message({ serial: SERIAL, uuid: 1, sanity: 90, data: {} }),
    ]);
    await until(async () =>
      (await minutes()).length >= 4 && (await events("HealthcheckReceived")).length === 1
    );
    assert.deepEqual(await minutes(), [2, 3, 4, 5]);
    await until(async () => (await site.get("/clients")).items.length === 1);

    // No poll is due for a minute, so only the topic can have brought this one.
    device.reconnect("reboot", { state: stateOf(5) });
    await broker.publish("connection", [message({ serial: SERIAL, capabilities: {} })]);
    site.clock.advance(MINUTE / 4);
    await until(async () => (await events("AccessPointConnected")).length === 2);
    await until(() => owgw.count(/healthchecks/) === 2);

    device.report(stateOf(6));
    await until(async () => (await minutes()).at(-1) === 6 || site.clock.advance(MINUTE / 4));
    await gateway.untilShown({ telemetrySource: "polling", telemetryReason: /brings no report/ });
    await broker.publish("state", [report(6), report(7)]);
    await gateway.untilShown({ telemetrySource: "kafka" });
    await until(async () => (await minutes()).at(-1) === 7);

    await broker.stop();
    device.report(stateOf(8));
    await gateway.untilShown({
      online: true,
      telemetrySource: "polling",
      telemetryReason: /^Kafka at 127/,
    });
    await gateway.tickUntil(async () => (await minutes()).at(-1) === 8);
    assert.deepEqual((await minutes()).filter((minute) => minute > 5), [6, 7, 8]);
  },
);

test.run();
