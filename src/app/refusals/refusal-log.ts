import { mayHaveLostCertificate } from "../../domain/access-point/onboarding.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { Actor } from "../../domain/shared/event.ts";
import type { RefusalEvent } from "../../domain/refusals/events.ts";
import { REFUSALS_STREAM } from "../../domain/streams.ts";
import { clipped } from "../../domain/shared/text.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { newOrigin } from "../runtime/origin.ts";
import { RateLimiter } from "../runtime/rate-limiter.ts";
import type { Services } from "../runtime/services.ts";

export interface Refused {
  address: string;
  serial?: string | null;
  account?: string | null;
  reason: string;
  /** Left out for a peer that proved nothing. */
  actor?: Actor;
}

/** Records why peers were turned away, at a rate that they cannot raise. */
export class RefusalLog {
  readonly #repeats: RateLimiter;
  readonly #known: RateLimiter;
  readonly #strangers: RateLimiter;
  #suppressed = 0;
  /** Every refusal since start, recorded or not. */
  readonly totals = {
    ConnectionRefused: 0,
    EnrollmentRefused: 0,
    SignInRefused: 0,
    RequestRefused: 0,
  };

  constructor(private readonly services: Pick<Services, "ledger" | "clock" | "log">) {
    this.#repeats = new RateLimiter(services.clock, { burst: 1, refillMs: 5 * 60_000 });
    // Two budgets, so that a scanner cannot crowd out why an operator's own AP is offline.
    this.#known = new RateLimiter(services.clock, { burst: 100, refillMs: 30_000 });
    this.#strangers = new RateLimiter(services.clock, { burst: 30, refillMs: 60_000 });
  }

  /** For a peer whose certificate was turned down. It may be an AP of ours that has lost its own. */
  recordUnverified(type: RefusalEvent["type"], refused: Refused): void {
    const { ledger, log, clock } = this.services;
    const { serial, address } = refused;
    const now = clock.now();
    this.record(type, refused);
    if (!serial || !ledger.models.network.accessPoints.has(serial)) return;
    if (!mayHaveLostCertificate(accessPointState(ledger.models, serial), now)) return;
    const command = { type: "MissCertificate", reason: clipped(refused.reason, 400), now } as const;
    ledger.accessPoint(serial, command, newOrigin({ kind: "anonymous", id: address }))
      .catch((error: unknown) =>
        log.error("Could not record a refusal", { error: messageOf(error) })
      );
  }

  record(type: RefusalEvent["type"], refused: Refused): void {
    const { ledger, log } = this.services;
    const { address, serial = null, account = null } = refused;
    const reason = clipped(refused.reason, 400);
    const key = JSON.stringify([type, address, serial, account, reason]);
    const known = account !== null || ledger.models.network.accessPoints.has(serial ?? "");
    this.totals[type]++;
    if (this.#repeats.delay(key) > 0 || !(known ? this.#known : this.#strangers).take(type)) {
      this.#suppressed++;
      return;
    }
    this.#repeats.take(key);
    const data = { address, serial, account, reason, suppressed: this.#suppressed };
    this.#suppressed = 0;
    log.warn("Refused a peer", { type, ...data });
    const { actor = { kind: "anonymous", id: address } } = refused;
    const event = ledger.stamp({ type, data }, newOrigin(actor));
    ledger.record(REFUSALS_STREAM, event).catch((error: unknown) =>
      log.error("Could not record a refusal", { error: messageOf(error) })
    );
  }
}
