import { z } from "zod";
import { emptyTables, sortedBy, type Tables, updateRow } from "../shared/decider.ts";
import type { Endpoint, Move, NodeEvent, NodeSettings } from "./events.ts";

export const NodeStatus = z.enum(["up", "stopped", "lost"]);

export interface Node extends Endpoint, NodeSettings {
  instance: string | null;
  status: z.infer<typeof NodeStatus>;
  statusSince: string;
}

export interface NodesState {
  members: Map<string, Node>;
  /** The holder's name, under one key. */
  leases: Map<string, string>;
  /** The last move ordered for each AP, by serial. */
  moves: Map<string, Move & { time: string }>;
}

/** One run of one node. */
export interface NodeRun {
  name: string;
  instance: string;
}

/** The instance of a node that holds the only lock on its log. Its restarts add no events. */
export const ALONE = "alone";

const LEASE = "reactors";

export function initial(tables: Tables = emptyTables): NodesState {
  return { members: tables("nodes"), leases: tables("leases"), moves: tables("moves") };
}

export function isUp(state: NodesState, { name, instance }: NodeRun): boolean {
  const node = state.members.get(name);
  return node?.status === "up" && node.instance === instance;
}

export function takesAccessPoints(node: Node | undefined): node is Node {
  return node?.status === "up" && node.useForWss;
}

export function leaseHolder(state: NodesState): string | null {
  return state.leases.get(LEASE) ?? null;
}

export function holdsLease(state: NodesState, run: NodeRun): boolean {
  return leaseHolder(state) === run.name && isUp(state, run);
}

export function endpointOf({ name, host, port }: Endpoint): Endpoint {
  return { name, host, port };
}

export function endpoints(state: NodesState): Endpoint[] {
  return sortedBy(state.members.values().filter(takesAccessPoints), ({ name }) => name)
    .map(endpointOf);
}

export function hostNames({ members }: NodesState): string[] {
  return [...new Set(members.values().map(({ host }) => host))].sort();
}

export function evolve(state: NodesState, { type, data }: NodeEvent, time: string): NodesState {
  const { members, leases, moves } = state;
  switch (type) {
    case "NodeRegistered":
      members.set(data.name, {
        useForWss: true,
        draining: false,
        instance: null,
        status: "stopped",
        statusSince: time,
        ...members.get(data.name),
        ...data,
      });
      break;
    case "NodeStarted":
      updateRow(members, data.name, { instance: data.instance, status: "up", statusSince: time });
      break;
    case "NodeStopped":
    case "NodeLost": {
      const status = type === "NodeLost" ? "lost" : "stopped";
      updateRow(members, data.name, { status, statusSince: time });
      break;
    }
    case "NodeChanged":
      updateRow(members, data.name, data.changes);
      break;
    case "NodeRemoved":
      members.delete(data.name);
      break;
    case "LeaseTaken":
      leases.set(LEASE, data.name);
      break;
    case "MovesOrdered":
      for (const move of data.moves) moves.set(move.serial, { ...move, time });
      break;
  }
  const holder = leaseHolder(state);
  if (holder !== null && members.get(holder)?.status !== "up") leases.delete(LEASE);
  return state;
}
