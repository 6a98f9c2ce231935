import { type Decider, emptyTables, type Tables } from "../decider.ts";
import { sameContent } from "../fingerprint.ts";
import type { Endpoint, NodeEvent } from "./events.ts";

export type NodesState = Map<string, Endpoint>;

export type NodeCommand = { type: "RegisterOnlyNode"; endpoint: Endpoint };

function initial(tables: Tables = emptyTables): NodesState {
  return tables("nodes");
}

function decide(state: NodesState, { endpoint }: NodeCommand): NodeEvent[] {
  const events = [...state.keys()].filter((name) => name !== endpoint.name).sort()
    .map((name): NodeEvent => ({ type: "NodeRemoved", data: { name } }));
  if (sameContent(state.get(endpoint.name), endpoint)) return events;
  return [...events, { type: "NodeRegistered", data: endpoint }];
}

function evolve(state: NodesState, { type, data }: NodeEvent): NodesState {
  if (type === "NodeRegistered") state.set(data.name, data);
  else state.delete(data.name);
  return state;
}

export const nodes = { initial, decide, evolve } satisfies Decider<
  NodesState,
  NodeCommand,
  NodeEvent
>;
