import type { Context } from "hono";
import type { Services } from "../../app/runtime/services.ts";
import { finishesWithin } from "../../app/runtime/timing.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import * as streams from "../../domain/streams.ts";
import type { NodeEnv } from "../hono/request.ts";

const READ_PATIENCE_MS = 2_000;

/**
 * Lets a request see every change acknowledged before it, by any node. Without the log, a read is
 * answered from what this node last knew; a change is refused.
 */
export async function catchUpFor(
  { ledger, store, clock }: Services,
  { req }: Context<NodeEnv>,
): Promise<void> {
  const serial = toSerial(req.param("serial") ?? req.query("serial") ?? "");
  const names = [streams.NETWORK_STREAM, streams.ACCOUNTS_STREAM, streams.NODES_STREAM];
  if (/\/(notice|kpis|access-points)/.test(req.path)) names.push(streams.NOTICES_STREAM);
  if (req.path.includes("/floor-plans")) names.push(streams.FLOOR_PLANS_STREAM);
  if (/\/(firmware|rollouts|access-points)/.test(req.path)) names.push(streams.FIRMWARE_STREAM);
  if (/\/(discoveries|ssh-credentials)/.test(req.path)) names.push(streams.DISCOVERY_STREAM);
  if (/\/(gateways|access-points)/.test(req.path)) names.push(streams.GATEWAYS_STREAM);
  if (/authorities|sealing-key|system|doctor|adoption/.test(req.path)) {
    names.push(streams.PKI_STREAM);
  }
  if (req.query("at") || /\/(history|audit)/.test(req.path)) {
    names.push(...streams.PERMANENT_CATEGORIES.filter((name) => !streams.BY_SERIAL.includes(name)));
  }
  if (serial) names.push(streams.accessPointStream(serial));
  if (req.method !== "GET" && req.method !== "HEAD") return await ledger.catchUp(names);
  if (store.problem()) return;
  await finishesWithin(clock, READ_PATIENCE_MS, ledger.catchUp(names).catch(() => {}));
}
