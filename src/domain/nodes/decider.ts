import { type Decider, sortedBy } from "../shared/decider.ts";
import { found, invalid, Refusal } from "../shared/errors.ts";
import { changesBetween, sameContent } from "../shared/fingerprint.ts";
import type { Endpoint, Move, MoveReason, NodeEvent, NodeSettings } from "./events.ts";
import * as rows from "./state.ts";
import type { NodeRun, NodesState } from "./state.ts";

const MAX_NODES = 256;

interface StartNode {
  endpoint: Endpoint;
  instance: string;
  /** The run that last had this name and is known to be over; or this one, if it rejoins. */
  replacing: string | null;
  /** With no bus there is no other node, so this one must take APs. */
  onlyNode: boolean;
}

export type NodeCommand =
  | { type: "StartNode" } & StartNode
  | { type: "StopNode" | "LoseNode"; run: NodeRun }
  /** `from` is the holder that the taker saw; if it has changed since, nothing happens. */
  | { type: "TakeLease"; run: NodeRun; from: string | null }
  | { type: "CallRoll" }
  | { type: "UseNodeForWss"; name: string; on: boolean }
  | { type: "DrainNode" | "RemoveNode"; name: string }
  /** `by` is the node that orders them under its lease, or null for an operator. */
  | { type: "OrderMoves"; reason: MoveReason; moves: Move[]; by: NodeRun | null };

function changed(node: rows.Node, wanted: NodeSettings): NodeEvent[] {
  const changes = changesBetween(node, wanted);
  return changes ? [{ type: "NodeChanged", data: { name: node.name, changes } }] : [];
}

export function nameInUse(name: string): Refusal {
  const message = `Another node named ${JSON.stringify(name)} is running; ` +
    "give each its own AIRLEDGER_NODE_NAME";
  return new Refusal("conflict", message);
}

function start(state: NodesState, command: StartNode): NodeEvent[] {
  const { endpoint, instance, replacing, onlyNode } = command;
  const { name } = endpoint;
  const node = state.members.get(name);
  if (node?.status === "up" && node.instance !== replacing) throw nameInUse(name);
  // A node that runs alone and any other cannot both be using the log.
  const gone = sortedBy(state.members.values(), ({ name }) => name)
    .filter((other) => other !== node && [instance, other.instance].includes(rows.ALONE));
  if (!node && state.members.size - gone.length >= MAX_NODES) {
    throw new Refusal("conflict", `${MAX_NODES} nodes are listed; remove those that are gone`);
  }
  const events = gone.map(({ name }): NodeEvent => ({ type: "NodeRemoved", data: { name } }));
  if (node && onlyNode) events.push(...changed(node, { useForWss: true, draining: false }));
  if (!node || !sameContent(rows.endpointOf(node), endpoint)) {
    events.push({ type: "NodeRegistered", data: endpoint });
  }
  if (!rows.isUp(state, { name, instance })) {
    events.push({ type: "NodeStarted", data: { name, instance } });
  }
  return events;
}

function requireAnotherTaker(state: NodesState, { name, useForWss }: rows.Node): void {
  if (!useForWss || rows.endpoints(state).some((other) => other.name !== name)) return;
  const message = `Node ${JSON.stringify(name)} is the last one that takes APs; ` +
    "first start or turn on another";
  throw new Refusal("conflict", message, { field: "useForWss" });
}

function turnOff(state: NodesState, name: string, { drain }: { drain: boolean }): NodeEvent[] {
  const node = found(state.members, name, "node");
  requireAnotherTaker(state, node);
  return changed(node, { useForWss: false, draining: drain });
}

function remove(state: NodesState, name: string): NodeEvent[] {
  const node = found(state.members, name, "node");
  if (node.status === "up") {
    throw new Refusal("conflict", `Node ${JSON.stringify(name)} is running; stop it first`);
  }
  requireAnotherTaker(state, node);
  return [{ type: "NodeRemoved", data: { name } }];
}

function orderMoves(
  state: NodesState,
  { reason, moves, by }: Extract<NodeCommand, { type: "OrderMoves" }>,
): NodeEvent[] {
  if (moves.length === 0 || (by && !rows.holdsLease(state, by))) return [];
  for (const { to } of moves) {
    if (rows.takesAccessPoints(found(state.members, to, "node", "node"))) continue;
    throw invalid("node", `Node ${JSON.stringify(to)} is down or takes no APs`);
  }
  return [{ type: "MovesOrdered", data: { reason, moves } }];
}

function decide(state: NodesState, command: NodeCommand): NodeEvent[] {
  switch (command.type) {
    case "StartNode":
      return start(state, command);
    case "StopNode":
    case "LoseNode": {
      const type = command.type === "StopNode" ? "NodeStopped" : "NodeLost";
      return rows.isUp(state, command.run) ? [{ type, data: { name: command.run.name } }] : [];
    }
    case "TakeLease": {
      const { run, from } = command;
      const takes = rows.isUp(state, run) && rows.leaseHolder(state) === from && from !== run.name;
      return takes ? [{ type: "LeaseTaken", data: { name: run.name } }] : [];
    }
    case "CallRoll":
      return [{ type: "RollCalled", data: {} }];
    case "UseNodeForWss":
      if (!command.on) return turnOff(state, command.name, { drain: false });
      return changed(found(state.members, command.name, "node"), {
        useForWss: true,
        draining: false,
      });
    case "DrainNode":
      return turnOff(state, command.name, { drain: true });
    case "RemoveNode":
      return remove(state, command.name);
    case "OrderMoves":
      return orderMoves(state, command);
  }
}

export const nodes = { initial: rows.initial, decide, evolve: rows.evolve } satisfies Decider<
  NodesState,
  NodeCommand,
  NodeEvent
>;
