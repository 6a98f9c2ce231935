import { REPLACED_REASON } from "../../domain/access-point/decider.ts";
import type { ApLink } from "../ports/ap-link.ts";
import { RateLimiter } from "../runtime/rate-limiter.ts";
import type { RefusalLog } from "../refusals/refusal-log.ts";
import type { Services } from "../runtime/services.ts";
import { finishesWithin } from "../runtime/timing.ts";
import { ApSession, type Peer, type SessionRegistry } from "./ap-session.ts";
import { FrameSecrets } from "./frame-secrets.ts";
import { CONNECT_RATE, MAX_SOCKETS_PER_ACCESS_POINT } from "./limits.ts";
import type { ReportHandler } from "./received.ts";

/** The APs connected to this node. */
export class ApSessions implements SessionRegistry {
  readonly secrets: FrameSecrets;
  /** Frames stored since start, by event type. */
  readonly frameTotals = new Map<string, number>();
  /** Set when a drain runs out of time: sessions then stop waiting for the store. */
  abandoned = false;
  /** Called for each report from an AP's agent. */
  readonly agentListeners = new Set<(serial: string) => void>();
  readonly #connects: RateLimiter;
  readonly #failureLogs: RateLimiter;
  readonly #open = new Map<string, Set<ApSession>>();
  readonly #current = new Map<string, ApSession>();
  #drained: PromiseWithResolvers<void> | undefined;

  constructor(
    private readonly services: Services,
    readonly refusals: RefusalLog,
    readonly onReport: ReportHandler,
  ) {
    this.secrets = new FrameSecrets(services);
    this.#connects = new RateLimiter(services.clock, CONNECT_RATE);
    this.#failureLogs = new RateLimiter(services.clock, { burst: 1, refillMs: 60_000 });
  }

  /** Counts an attempt to connect, and gives the reason if it must be refused. */
  whyNotConnect(serial: string): string | null {
    if ((this.#open.get(serial)?.size ?? 0) >= MAX_SOCKETS_PER_ACCESS_POINT) {
      return `The AP already has ${MAX_SOCKETS_PER_ACCESS_POINT} connections open`;
    }
    if (this.#connects.take(serial)) return null;
    return `The AP connects more often than once in ${CONNECT_RATE.refillMs / 1000} seconds`;
  }

  open(peer: Peer, link: ApLink): ApSession {
    const session = new ApSession(this.services, this, peer, link);
    this.#open.set(peer.serial, (this.#open.get(peer.serial) ?? new Set()).add(session));
    return session;
  }

  /** Makes a session the AP's current one, unless a newer one is. */
  promote(session: ApSession): boolean {
    const current = this.#current.get(session.serial);
    if (current && current.id > session.id) return false;
    if (current !== session) current?.drop(REPLACED_REASON);
    this.#current.set(session.serial, session);
    return true;
  }

  release(session: ApSession): void {
    const { serial } = session;
    if (this.#current.get(serial) === session) this.#current.delete(serial);
    this.#open.get(serial)?.delete(session);
    if (this.#open.get(serial)?.size === 0) this.#open.delete(serial);
    if (this.#open.size === 0) this.#drained?.resolve();
  }

  current(serial: string): ApSession | undefined {
    return this.#current.get(serial);
  }

  /** Every open session, greeted or not: of one AP, or of all. */
  all(serial?: string): ApSession[] {
    const sets = serial ? [this.#open.get(serial) ?? []] : [...this.#open.values()];
    return sets.flatMap((sessions) => [...sessions]);
  }

  isOpen(serial: string, sessionId: string): boolean {
    return this.#open.get(serial)?.values().some(({ id }) => id === sessionId) ?? false;
  }

  serials(): string[] {
    return [...this.#current.keys()];
  }

  /** Every AP meets the same failure, so it is logged once a minute. */
  noteStoreFailure({ message }: Error): void {
    if (!this.#failureLogs.take("")) return;
    this.services.log.error("Cannot store a frame; holding it and retrying", { error: message });
  }

  countFrame(type: string): void {
    this.frameTotals.set(type, (this.frameTotals.get(type) ?? 0) + 1);
  }

  /** Closes every connection. False if some could not be recorded in time. */
  async drain(timeoutMs: number): Promise<boolean> {
    if (this.#open.size === 0) return true;
    this.#drained = Promise.withResolvers();
    for (const session of this.all()) session.drop("The controller is shutting down");
    this.abandoned = !await finishesWithin(this.services.clock, timeoutMs, this.#drained.promise);
    return !this.abandoned;
  }
}
