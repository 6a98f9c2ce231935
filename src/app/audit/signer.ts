import { extended, markOf } from "../../domain/audit/chain.ts";
import { auditKeyOf, chainLength, signedOf } from "../../domain/audit/decider.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import type { HistoryIndex } from "../ports/history-index.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { newKeyPair, signed, type Statement } from "./signatures.ts";

const SIGN_AFTER_MS = 10_000;
const MAX_EVENTS_PER_CHECKPOINT = 2_000;

/**
 * Signs the hashes that this node took as it folded each event. It does not read the log again, so
 * an event that is altered before its checkpoint is caught too.
 */
export class Signer {
  constructor(private readonly services: Services, private readonly index: HistoryIndex) {}

  async ensureKey(): Promise<void> {
    const { ledger, sealer } = this.services;
    if (auditKeyOf(ledger.models.audit)) return;
    const { publicKey, privateKey } = newKeyPair();
    const key = { publicKey, privateKey: await sealer.seal(privateKey) };
    await ledger.execute("audit", { type: "CreateAuditKey", key }, systemOrigin(this.services));
  }

  async sign<Body extends object>(
    statement: Statement,
    body: Body,
  ): Promise<Body & { signature: string }> {
    const { ledger, sealer } = this.services;
    const { privateKey } = auditKeyOf(ledger.models.audit)!;
    return signed(statement, body, await sealer.unseal(privateKey));
  }

  /** Covers every event folded so far. Any node may: of two that race, one is dropped. */
  async checkpoint(stopping?: AbortSignal): Promise<void> {
    const { ledger, clock } = this.services;
    const { audit } = ledger.models;
    for (const wanted = chainLength(audit); signedOf(audit).last < wanted;) {
      const { last, head: previous } = signedOf(audit);
      const links = this.index.links(last, MAX_EVENTS_PER_CHECKPOINT);
      const checkpoint = await this.sign("checkpoint", {
        first: last + 1,
        last: last + links.length,
        previous,
        head: links.reduce(extended, previous),
        marks: links.map(markOf),
        signedAt: isoTime(clock.now()),
      });
      await ledger.execute(
        "audit",
        { type: "AddCheckpoint", checkpoint },
        systemOrigin(this.services),
      );
      if (stopping?.aborted) return;
    }
  }

  /** For whoever must go on even if the log cannot be written. */
  async tryCheckpoint(stopping?: AbortSignal): Promise<void> {
    const { store, log } = this.services;
    if (store.problem()) return;
    await this.checkpoint(stopping).catch((error: unknown) =>
      log.warn("Could not sign a checkpoint", { error: messageOf(error) })
    );
  }

  /** Under the lease. */
  upkeep(): Reactor {
    const { audit } = this.services.ledger.models;
    const stopping = new AbortController();
    let planned = false;
    const reconciler = new Reconciler("checkpoints", this.services, async () => {
      await this.checkpoint(stopping.signal);
      planned = false;
      plan();
    });
    const plan = (): void => {
      if (planned || signedOf(audit).last >= chainLength(audit)) return;
      planned = true;
      reconciler.checkIn(SIGN_AFTER_MS, "log");
    };
    plan();
    return {
      onEvent: plan,
      stop() {
        stopping.abort();
        return reconciler.stop();
      },
    };
  }
}
