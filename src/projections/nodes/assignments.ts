import { z } from "zod";
import { type NodeLoad, REBALANCE_THRESHOLD } from "../../domain/nodes/balancing.ts";
import { Endpoint, type Move, NodeSettings } from "../../domain/nodes/events.ts";
import { leaseHolder, type Node, NodeStatus, takesAccessPoints } from "../../domain/nodes/state.ts";
import type { Models } from "../models/models.ts";

export const NodeView = z.object({
  ...Endpoint.shape,
  status: NodeStatus,
  statusSince: z.iso.datetime(),
  healthy: z.boolean().describe("Up, heard on the bus by the node that answers, and able to write"),
  ...NodeSettings.shape,
  holdsLease: z.boolean().describe("Whether it runs the reactors that must run once"),
  accessPoints: z.int().describe("How many are connected to it"),
  share: z.number().nullable().describe("Of all connected APs, 0 to 1. Null if there are none"),
  aboveThreshold: z.boolean().describe(`At ${REBALANCE_THRESHOLD} APs or more it may be relieved`),
}).meta({ id: "Node" });
export type NodeView = z.infer<typeof NodeView>;

/** Which AP is where. An AP has one session, so it cannot be in two places. */
export function nodeLoads(models: Models, isHealthy: (node: Node) => boolean): NodeLoad[] {
  const loads = new Map<string, NodeLoad>();
  for (const [name, node] of models.nodes.members) {
    loads.set(name, { node, healthy: isHealthy(node), accessPoints: [] });
  }
  for (const [serial, { session, gateway }] of models.accessPoints) {
    if (!session || gateway.id) continue;
    loads.get(session.node)?.accessPoints.push({ serial, sessionId: session.id });
  }
  return [...loads.values()];
}

export function nodeViews(models: Models, loads: NodeLoad[]): Map<string, NodeView> {
  const total = loads.reduce((sum, { accessPoints }) => sum + accessPoints.length, 0);
  return new Map(loads.map(({ node, healthy, accessPoints: { length } }) => [node.name, {
    ...node,
    healthy,
    holdsLease: leaseHolder(models.nodes) === node.name,
    accessPoints: length,
    share: total ? length / total : null,
    aboveThreshold: length >= REBALANCE_THRESHOLD,
  }]));
}

/** The last move ordered, until the AP turns up somewhere else or its target stops taking APs. */
export function pendingMove(models: Models, serial: string): (Move & { time: string }) | null {
  const move = models.nodes.moves.get(serial);
  if (!move || !takesAccessPoints(models.nodes.members.get(move.to))) return null;
  const session = models.accessPoints.get(serial)?.session;
  return !session || session.id === move.sessionId || session.node === move.to ? move : null;
}
