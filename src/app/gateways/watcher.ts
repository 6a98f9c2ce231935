import { doubled } from "../../domain/shared/backoff.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { accessOf, type Gateway } from "../../domain/gateways/decider.ts";
import type { GatewayStatus, KafkaSettings } from "../../domain/gateways/events.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { GatewayFailure } from "../ports/gateway.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { sleep } from "../runtime/timing.ts";
import type { GatewayClients } from "./clients.ts";
import { GatewayFleet, KAFKA_SILENCE_MS } from "./fleet.ts";
import { importDevices } from "./imports.ts";

const FIRST_RETRY_MS = 2_000;
const LAST_RETRY_MS = MINUTE;
/** A wrong password is not tried often, since a gateway may lock the account. */
const CREDENTIALS_RETRY_MS = 5 * MINUTE;
/** One failure among good answers takes no AP offline. */
const FAILURES_TO_GO_OFFLINE = 3;
/** So that listing a large gateway takes a fifth of its time at most. */
const REST_PER_LISTING = 4;

/** Follows one gateway, with one set of settings, until it is stopped. */
export class GatewayWatcher {
  readonly access: string;
  readonly #services: Services;
  readonly #fleet: GatewayFleet;
  readonly #stopping = new AbortController();
  readonly #running: Promise<unknown>;
  #waking = new AbortController();
  /** Undefined until Kafka has been tried. */
  #kafka: { heardAt: number } | { fault: string } | undefined;

  constructor(
    private readonly clients: GatewayClients,
    sessions: ApSessions,
    private readonly gateway: Gateway,
  ) {
    this.access = accessOf(gateway);
    this.#services = clients.services;
    this.#fleet = new GatewayFleet(this.#services, sessions, gateway, () => this.wake());
    const { telemetry, kafka } = gateway;
    this.#running = Promise.all([this.#poll(), telemetry && kafka && this.#listen(kafka)]);
  }

  /** Looks at the gateway soon. It does not shorten the wait after a failure. */
  wake(): void {
    this.#waking.abort();
  }

  async stop(reason: string): Promise<void> {
    this.#stopping.abort();
    this.wake();
    await this.#running;
    await this.#fleet.dropAll(reason);
  }

  async #poll(): Promise<void> {
    const { signal } = this.#stopping;
    const { clock, log } = this.#services;
    for (let failures = 0; !signal.aborted;) {
      this.#waking = new AbortController();
      try {
        const rest = await this.#look() * REST_PER_LISTING;
        failures = 0;
        if (rest > 0) await sleep(clock, rest, signal);
        await sleep(
          clock,
          Math.max(0, this.gateway.pollSeconds * 1000 - rest),
          this.#waking.signal,
        );
      } catch (error) {
        if (signal.aborted) return;
        const wait = doubled(FIRST_RETRY_MS, failures++, LAST_RETRY_MS);
        const longer = await this.#failed(error, failures).catch((error: unknown) => {
          log.error("Could not follow a gateway", { id: this.gateway.id, error: messageOf(error) });
          return 0;
        });
        await sleep(clock, Math.max(wait, longer), signal);
      }
    }
  }

  /** Gives how long the list took. */
  async #look(): Promise<number> {
    const { clock } = this.#services;
    const api = await this.clients.of(this.gateway, this.#stopping.signal);
    const startedAt = clock.now();
    const devices = await api.devices();
    const took = Math.min(Math.max(0, clock.now() - startedAt), MINUTE);
    const noteOnline = () =>
      this.#note({ online: true, reason: "It answers", ...this.#telemetry() });
    // Whoever registered it is waiting. Otherwise, one that fails after its list would flap.
    if (this.#status() === null) await noteOnline();
    const listing = { id: this.gateway.id, devices };
    await importDevices(this.#services, api, listing, systemOrigin(this.#services));
    await this.#fleet.follow(api, devices, this.#telemetry().telemetrySource === "kafka");
    await noteOnline();
    return took;
  }

  /** Gives the least time to wait. */
  async #failed(error: unknown, failures: number): Promise<number> {
    if (!(error instanceof GatewayFailure)) throw error;
    const { kind, message, retryAfterMs } = error;
    if (!this.#status()?.online || kind === "credentials" || failures >= FAILURES_TO_GO_OFFLINE) {
      const reason = clipped(message, 400);
      await this.#note({ online: false, reason, telemetrySource: "off", telemetryReason: null });
      await this.#fleet.dropAll(`Its gateway is offline: ${reason}`);
    }
    return kind === "credentials" ? CREDENTIALS_RETRY_MS : retryAfterMs;
  }

  #status(): GatewayStatus | null | undefined {
    return this.#services.ledger.models.gateways.get(this.gateway.id)?.status;
  }

  #telemetry(): Pick<GatewayStatus, "telemetrySource" | "telemetryReason"> {
    const kafka = this.#kafka;
    const now = this.#services.clock.now();
    const polling = (why: string | null) =>
      ({ telemetrySource: "polling", telemetryReason: why }) as const;
    if (!this.gateway.telemetry) return { telemetrySource: "off", telemetryReason: null };
    if (!kafka || "fault" in kafka) return polling(kafka?.fault ?? null);
    if (this.#fleet.size === 0) kafka.heardAt = now;
    return now - kafka.heardAt < KAFKA_SILENCE_MS
      ? { telemetrySource: "kafka", telemetryReason: null }
      : polling("Kafka answers, but brings no report; is openwifi.kafka.enable on in OWGW?");
  }

  async #listen(settings: KafkaSettings): Promise<void> {
    const { signal } = this.#stopping;
    const { clock } = this.#services;
    const heard = (): void => {
      const wasHeard = this.#telemetry().telemetrySource === "kafka";
      this.#kafka = { heardAt: clock.now() };
      if (!wasHeard) this.wake();
    };
    for (let failures = 0; !signal.aborted;) {
      await this.clients.connector.listen(settings, this.clients.trustFor(this.gateway), {
        onListening() {
          failures = 0;
          heard();
        },
        onReport: (serial, report) => {
          heard();
          return this.#fleet.takeFromKafka(serial, report);
        },
        onConnectionChange: () => this.wake(),
      }, signal).catch((error: unknown) => {
        this.#kafka = { fault: clipped(messageOf(error)) };
        if (failures === 0) this.wake();
      });
      await sleep(clock, doubled(FIRST_RETRY_MS, failures++, LAST_RETRY_MS), signal);
    }
  }

  async #note(status: GatewayStatus): Promise<void> {
    const command = { id: this.gateway.id, access: this.access, status };
    await this.#services.ledger
      .execute("gateways", { type: "NoteGatewayStatus", ...command }, systemOrigin(this.#services));
  }
}
