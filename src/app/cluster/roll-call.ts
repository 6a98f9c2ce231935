import type { Node, NodeRun } from "../../domain/nodes/state.ts";
import { HEARTBEATS_STREAM } from "../../domain/streams.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { sleep } from "../runtime/timing.ts";
import { nodeSubject } from "./subjects.ts";

const HELLO_TIMEOUT_MS = 2_000;
const LOOKS = 12;
const LOOK_INTERVAL_MS = 250;

/**
 * One of these nodes that is running, if any is. The log shows a crashed node up too, so they are
 * asked: over the bus, and then through the log, in case this node's bus is not theirs.
 */
export async function findRunning(services: Services, nodes: Node[]): Promise<Node | undefined> {
  const { bus, ledger, store, clock } = services;
  if (nodes.length === 0) return;
  const hello = (node: Node): Promise<Node> =>
    bus.request(nodeSubject(node.instance, "hello"), null, { timeoutMs: HELLO_TIMEOUT_MS })
      .then(() => node);
  const heard = await Promise.any(nodes.map(hello)).catch(() => undefined);
  if (heard) return heard;

  const [last] = await store.read(HEARTBEATS_STREAM, { backwards: true, limit: 1 });
  await ledger.execute("nodes", { type: "CallRoll" }, systemOrigin(services));
  for (let look = 0; look < LOOKS; look++) {
    await sleep(clock, LOOK_INTERVAL_MS);
    const beats = await store.read(HEARTBEATS_STREAM, { after: last?.revision, limit: 1_000 });
    const instances = beats.map(({ data }) => (data as NodeRun).instance);
    const answering = nodes.find(({ instance }) => instances.includes(instance!));
    if (answering) return answering;
  }
}
