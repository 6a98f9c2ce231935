import { planDrain, planRebalance } from "../../src/domain/nodes/balancing.ts";
import { nodes } from "../../src/domain/nodes/decider.ts";
import { endpoints, leaseHolder } from "../../src/domain/nodes/state.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { given, T0 } from "../support/given.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("nodes");

const run = (name, instance = "first") => ({ name, instance });
const start = (name, instance = "first", replacing = null) => ({
  type: "StartNode",
  endpoint: { name, host: name, port: 1 },
  instance,
  replacing,
  onlyNode: instance === "alone",
});
const take = (name, from = null) => ({ type: "TakeLease", run: run(name), from });
const lose = (name) => ({ type: "LoseNode", run: run(name) });
const turnOff = (name) => ({ type: "UseNodeForWss", name, on: false });
const cluster = (...commands) => given(nodes, start("a"), start("b"), start("c"), ...commands);

test("one node holds the lease, until it is lost", () => {
  const held = cluster(take("a"));
  held.when(take("b")).thenEvents();
  held.when(lose("a")).thenTypes("NodeLost");
  held.when(take("a")).thenEvents();
  held.when(take("b")).thenTypes("LeaseTaken");
  held.when(take("c", "a")).thenEvents();
  assert.equal(leaseHolder(held.state()), "b");
});

test("only the holder's orders count", () => {
  const moves = [{ serial: "1", sessionId: "s", from: "a", to: "b" }];
  const order = (by) => ({ type: "OrderMoves", reason: "rebalance", moves, by });
  cluster(take("a")).when(order(run("a"))).thenTypes("MovesOrdered");
  cluster(take("a"), lose("a"), take("c")).when(order(run("a"))).thenEvents();
  cluster(turnOff("b")).when(order(null)).thenRefuses(/"b" is down or takes no APs/, "node");
});

test("news of an earlier run does not touch a later one", () => {
  const restarted = cluster(start("a", "second", "first"));
  restarted.when(lose("a")).thenEvents();
  restarted.when(start("a", "first", "first")).thenRefuses(/Another node named "a"/);
  cluster().when(start("a", "rival")).thenRefuses(/Another node named "a"/);
  cluster(lose("a")).when(start("a", "first", "first")).thenTypes("NodeStarted");
});

test("the last node that is up and takes APs cannot be turned off", () => {
  const left = cluster(turnOff("a"), lose("b"));
  assert.deepEqual(endpoints(left.state()), [{ name: "c", host: "c", port: 1 }]);
  left.when(turnOff("c")).thenRefuses(/last one/, "useForWss");
  left.when(turnOff("b")).thenTypes("NodeChanged");
});

test("a node that runs alone replaces the others, takes APs, and restarts without a trace", () => {
  const alone = cluster(turnOff("a"));
  alone.when(start("a", "alone", "first"))
    .thenTypes("NodeRemoved", "NodeRemoved", "NodeChanged", "NodeStarted");
  alone.when(start("a", "alone", "alone")).thenEvents();
  alone.when(start("b")).thenTypes("NodeRemoved", "NodeRegistered", "NodeStarted");
});

function situation(counts, { commands = [], unhealthy, minutes = 0, draw = Math.random } = {}) {
  const state = cluster(...commands).state();
  const loads = Object.entries(counts).map(([name, length]) => ({
    node: state.members.get(name),
    healthy: name !== unhealthy,
    accessPoints: Array.from({ length }, (_, n) => ({ serial: name + n, sessionId: "s" })),
  }));
  return { state, loads, now: Date.parse(T0) + minutes * MINUTE, draw };
}

const routes = (moves) => moves.map(({ from, to }) => from + to);

const ROUNDS = [
  ["150 and 50", { a: 150, b: 50 }, {}, "ab", 3],
  ["a busiest node of 99", { a: 99, b: 0 }, {}, "", 0],
  ["a busiest node of 100", { a: 0, b: 100 }, {}, "ba", 2],
  ["a gap of exactly 15%", { a: 115, b: 85 }, {}, "", 0],
  ["a gap just over 15%", { a: 116, b: 85 }, {}, "ab", 2],
  ["a gap that a third node's APs make small", { a: 150, b: 100, c: 120 }, {}, "", 0],
  ["a very busy node", { a: 5000, b: 70, c: 60 }, {}, "ac", 10],
  ["an unhealthy target", { a: 300, b: 50, c: 0 }, { unhealthy: "c" }, "ab", 6],
  ["a target that is off", { a: 150, b: 0 }, { commands: [turnOff("b")] }, "", 0],
  ["a target that is lost", { a: 150, b: 0 }, { commands: [lose("b")] }, "", 0],
  ["a busiest node that is off", { a: 500, b: 50, c: 0 }, { commands: [turnOff("a")] }, "", 0],
];

for (const [title, counts, options, route, count] of ROUNDS) {
  test(`rebalancing ${title} moves ${count}`, () => {
    assert.deepEqual(routes(planRebalance(situation(counts, options))), Array(count).fill(route));
  });
}

const ordered = (serials, to = "b") => ({
  type: "OrderMoves",
  reason: "operator",
  by: null,
  moves: serials.map((serial) => ({ serial, sessionId: "s", from: "a", to })),
});

test("APs are drawn at random, once each, and not again for 10 minutes", () => {
  const chosen = (options) =>
    planRebalance(situation({ a: 150, b: 0 }, options)).map(({ serial }) => serial);
  assert.deepEqual(chosen({ draw: () => 0.999 }), ["a149", "a148", "a147"]);
  const again = { draw: () => 0, commands: [ordered(["a0", "a2"])] };
  assert.deepEqual(chosen({ ...again, minutes: 9.99 }), ["a1", "a3", "a4"]);
  assert.deepEqual(chosen({ ...again, minutes: 10 }), ["a0", "a1", "a2"]);
});

test("a drain goes 100 at a time, and asks again if the target has gone", () => {
  const drain = { type: "DrainNode", name: "a" };
  const plan = (counts, ...commands) => planDrain(situation(counts, { commands }));
  assert.deepEqual(plan({ a: 5, b: 0 }, turnOff("a")), []);
  assert.equal(plan({ a: 250, b: 0 }, drain).length, 100);
  assert.deepEqual(routes(plan({ a: 4, b: 2, c: 0 }, drain)), ["ac", "ac", "ac", "ab"]);
  assert.deepEqual(plan({ a: 1, b: 0, c: 0 }, drain, ordered(["a0"])), []);
  assert.deepEqual(routes(plan({ a: 1, b: 0, c: 0 }, drain, ordered(["a0"]), lose("b"))), ["ac"]);
});

test.run();
