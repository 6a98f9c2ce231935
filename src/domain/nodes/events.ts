import { z } from "zod";
import type { EventOf } from "../shared/event.ts";

/** Where APs reach a node. */
export const Endpoint = z.object({ name: z.string(), host: z.string(), port: z.int() });
export type Endpoint = z.infer<typeof Endpoint>;

export const NodeSettings = z.object({ useForWss: z.boolean(), draining: z.boolean() });
export type NodeSettings = z.infer<typeof NodeSettings>;

/** An order holds for one connection, so that it cannot chase an AP that has already left. */
export const Move = z.object({
  serial: z.string(),
  sessionId: z.string(),
  from: z.string(),
  to: z.string(),
});
export type Move = z.infer<typeof Move>;

export const MoveReason = z.enum(["rebalance", "drain", "operator"]);
export type MoveReason = z.infer<typeof MoveReason>;

const name = z.string();

export const nodeEvents = {
  NodeRegistered: Endpoint,
  /** `instance` is one run of the node's process. */
  NodeStarted: z.object({ name, instance: z.string() }),
  NodeStopped: z.object({ name }),
  /** Another node found it silent. */
  NodeLost: z.object({ name }),
  NodeChanged: z.object({ name, changes: NodeSettings.partial() }),
  /** A starting node asks the others to show, by a beat in the log, that they are running. */
  RollCalled: z.object({}),
  NodeRemoved: z.object({ name }),
  /** The holder runs the reactors that must run once. Its heartbeats renew the lease. */
  LeaseTaken: z.object({ name }),
  MovesOrdered: z.object({ reason: MoveReason, moves: z.array(Move) }),
};

export type NodeEvent = EventOf<typeof nodeEvents>;

export const heartbeatEvents = {
  /** Written for a roll call, and while the bus does not carry a node's heartbeats. */
  HeartbeatRecorded: z.object({ name, instance: z.string() }),
};
