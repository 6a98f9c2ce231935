import { z } from "zod";
import type { EventOf } from "../event.ts";

/** Where APs reach a node. */
export const Endpoint = z.object({ name: z.string(), host: z.string(), port: z.int() });
export type Endpoint = z.infer<typeof Endpoint>;

export const nodeEvents = {
  NodeRegistered: Endpoint,
  NodeRemoved: z.object({ name: z.string() }),
};

export type NodeEvent = EventOf<typeof nodeEvents>;
