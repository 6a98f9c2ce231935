import type { Context } from "hono";
import type { Services } from "../../app/runtime/services.ts";
import { finishesWithin } from "../../app/runtime/timing.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import * as streams from "../../domain/streams.ts";
import type { NodeEnv } from "../hono/request.ts";

const READ_PATIENCE_MS = 2_000;

/**
 * Lets a request see every change acknowledged before it, by any node. Without the log, a read is
 * answered from what this node last knew; a change is refused. Every permanent stream is waited for,
 * because most answers draw on several and a list for each route would fall out of date.
 */
export async function catchUpFor(
  { ledger, store, clock }: Services,
  { req }: Context<NodeEnv>,
): Promise<void> {
  const serial = toSerial(req.param("serial") ?? req.query("serial") ?? "");
  const names = [
    ...streams.PERMANENT_STREAMS,
    ...serial ? [streams.accessPointStream(serial)] : [],
  ];
  if (req.method !== "GET" && req.method !== "HEAD") return await ledger.catchUp(names);
  if (store.problem()) return;
  await finishesWithin(clock, READ_PATIENCE_MS, ledger.catchUp(names).catch(() => {}));
}
