import { accessPoint } from "../../src/domain/access-point/decider.ts";
import { planPush } from "../../src/domain/access-point/push-plan.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { given } from "../support/given.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("pushes");

const NOW = 1_766_000_000_000;
const connect = (sessionId, uuid = 1) => ({
  type: "Connect",
  connection: { sessionId, uuid, firmware: "f" },
  capabilities: { radios: [] },
});
const send = (uuid, now = NOW, sessionId = "s") => ({
  type: "SendConfiguration",
  sessionId,
  fingerprint: "x",
  uuid,
  now,
});
const reply = (id, uuid, error, text) => ({
  type: "NoteReply",
  reply: { id, uuid, error, text, details: [] },
});
const pushed = (...commands) => given(accessPoint, connect("s"), send(100), ...commands);

const REPLIES = [
  ["success", reply(100, 100, 0, "Success"), "ConfigurationApplied"],
  ["error 1 with warnings", reply(100, 100, 1, "Rejects"), "ConfigurationApplied"],
  ["error 1 for bad parameters", reply(100, 0, 1, "invalid parameters"), "ConfigurationRejected"],
  ["error 1 for a full flash", reply(100, 0, 1, "failed to store"), "ConfigurationRejected"],
  ["error 2", reply(100, 100, 2, "Failed"), "ConfigurationRejected"],
  ["success of a higher file", reply(100, 500, 0, "Success"), "ConfigurationOutranked"],
  ["failure of a higher file", reply(100, 500, 2, "Failed"), "ConfigurationOutranked"],
  [
    "another's file under this uuid",
    reply(100, 100, 0, "Already applied."),
    "ConfigurationOutranked",
  ],
  ["a restart that applies it", reply(0, 100, 0, "Success"), "ConfigurationApplied"],
  ["a restart that applies an older one", reply(0, 99, 0, "Success")],
  ["the answer to another request", reply(7, 100, 0, "Success")],
];
for (const [name, command, ...types] of REPLIES) {
  test(`${name}: ${types[0] ?? "no event"}`, () => pushed().when(command).thenTypes(...types));
}

test("a settled push changes only if a restart ends otherwise", () => {
  const applied = pushed(reply(100, 100, 0, "Success"));
  applied.when(reply(100, 100, 2, "Failed")).thenEvents();
  applied.when(reply(0, 100, 0, "Success")).thenEvents();
  applied.when(reply(0, 100, 2, "Failed")).thenTypes("ConfigurationRejected");
});

test("a reply counts even on the next connection", () => {
  pushed(connect("t")).when(reply(100, 100, 2, "Failed")).thenTypes("ConfigurationRejected");
});

const running = (uuid, source) => ({ type: "NoteRunningUuid", uuid, source });
const redial = (uuid, cause) => {
  const command = connect("t", uuid);
  return { ...command, connection: { ...command.connection, cause }, now: NOW + 2 * MINUTE };
};
const overlapping = () => pushed(send(101, NOW + 1.5 * MINUTE));

test("the client's own uuid settles a push only if no earlier apply can have been running", () => {
  pushed().when(running(100, "memory")).thenTypes("ConfigurationApplied");
  overlapping().when(running(101, "memory")).thenEvents();
  overlapping().when(running(101, "file")).thenTypes("ConfigurationApplied");
  pushed({ type: "RequestResync" }, send(101)).when(running(101, "memory")).thenEvents();

  const pushedAfterBoot = (minutes) =>
    given(accessPoint, redial(99, "coldboot"), send(100, NOW + (2 + minutes) * MINUTE, "t"));
  pushedAfterBoot(0).when(running(100, "memory")).thenEvents();
  pushedAfterBoot(3).when(running(100, "memory")).thenTypes("ConfigurationApplied");
});

test("an AP that redials with the uuid of an overlapping push is given time to answer", () => {
  const ap = overlapping();
  ap.apply(redial(101, "socket"));
  assert.deepEqual(planPush(ap.state(), "x", NOW + 2 * MINUTE), {
    action: "wait",
    until: NOW + 3 * MINUTE,
  });
  ap.when(reply(101, 101, 2, "Failed")).thenTypes("ConfigurationRejected");

  const rebooted = overlapping();
  rebooted.apply(redial(101, "coldboot"));
  assert.equal(rebooted.state().lastPush.outcome.status, "applied");
});

test("a reply that a report has overtaken still brings its errors and warnings", () => {
  const reported = () => pushed(running(100, "file"));
  reported().when(reply(100, 100, 0, "Success")).thenEvents();
  reported().when(reply(100, 100, 1, "Rejects")).thenTypes("ConfigurationApplied");
  reported().when(reply(100, 100, 2, "Failed")).thenTypes("ConfigurationRejected");
});

test("a push is not recorded under an old uuid or for an old connection", () => {
  const reconnected = pushed(connect("t"));
  reconnected.when(send(101, NOW, "s")).thenEvents();
  reconnected.when(send(100, NOW, "t")).thenEvents();
  reconnected.when(send(101, NOW, "t")).thenTypes("ConfigurationSent");
});

test("a late disconnect of an old connection changes nothing", () => {
  pushed(connect("t")).when({ type: "Disconnect", sessionId: "s", reason: "" }).thenEvents();
});

test("of two nodes, the one with the newer connection wins, whichever writes first", () => {
  const on = (node, sessionId) => ({ ...connect(), connection: { node, sessionId, uuid: null } });
  given(accessPoint, on("b", "2")).when(on("a", "1")).thenEvents();
  const moved = given(accessPoint, on("a", "1"), on("b", "2"));
  moved.when({ type: "Disconnect", sessionId: "1", reason: "" }).thenEvents();
  moved.when(on("b", "2")).thenEvents();
  assert.equal(moved.state().session.node, "b");
});

test("a configuration that keeps cutting the AP off backs off to an hour", () => {
  const ap = given(accessPoint, connect("s"));
  const waits = [];
  for (let now = NOW, uuid = 100; waits.length < 10; uuid++) {
    ap.when(send(uuid, now)).thenTypes("ConfigurationSent");
    ap.when({ ...connect("s"), repeated: true }).thenTypes("AccessPointConnected");
    const { until = now } = planPush(ap.state(), "x", now);
    assert.deepEqual(planPush(ap.state(), "another", now), { action: "push" });
    waits.push((until - now) / MINUTE);
    now = until;
  }
  assert.deepEqual(waits, [0, 0, 1, 2, 4, 8, 16, 32, 60, 60]);
});

test.run();
