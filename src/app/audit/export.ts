// An export is JSON Lines: the permanent events in log order, and then a signed manifest.
import { z } from "zod";
import * as chain from "../../domain/audit/chain.ts";
import { auditKeyOf } from "../../domain/audit/decider.ts";
import { isoTime } from "../../domain/shared/event.ts";
import { permanentEvents } from "../runtime/log-reading.ts";
import type { EventStore } from "../ports/event-store.ts";
import type { Services } from "../runtime/services.ts";
import type { Signer } from "./signer.ts";
import type { Verdict } from "./verdict.ts";
import { type Trust, Verifier } from "./verifier.ts";

export const EXPORT_FORMAT = 1;

export const Manifest = z.strictObject({
  format: z.int(),
  exportedAt: z.iso.datetime(),
  events: z.int(),
  checkpoints: z.int(),
  head: z.string(),
  publicKey: z.string(),
  signature: z.string(),
});
export type Manifest = z.infer<typeof Manifest>;

export async function* exportLines(services: Services, signer: Signer): AsyncGenerator<string> {
  const { store, ledger, clock } = services;
  const exportedAt = isoTime(clock.now());
  await signer.tryCheckpoint();
  let events = 0;
  let checkpoints = 0;
  let head = chain.EMPTY_CHAIN;
  for await (const event of permanentEvents(store)) {
    const record = chain.auditRecord(event);
    if (chain.isChained(record)) {
      head = chain.extended(head, chain.linkOf(record));
      events++;
    } else checkpoints++;
    yield `${JSON.stringify(record)}\n`;
  }
  const { publicKey } = auditKeyOf(ledger.models.audit)!;
  const body = { format: EXPORT_FORMAT, exportedAt, events, checkpoints, head, publicKey };
  yield `${JSON.stringify({ manifest: await signer.sign("manifest", body) })}\n`;
}

export async function verifyLog(
  store: Pick<EventStore, "subscribe">,
  trust: Trust,
): Promise<Verdict> {
  const verifier = new Verifier(trust);
  for await (const event of permanentEvents(store)) verifier.add(chain.auditRecord(event));
  return verifier.verdict();
}
