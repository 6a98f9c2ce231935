import { ErrorCode, type Msg, type NatsConnection, type NatsError, type Subscription } from "nats";
import type { Bus } from "../../app/ports/bus.ts";
import type { Cancel, Clock } from "../../app/ports/clock.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { sleep } from "../../app/runtime/timing.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { encodeMessage, noAnswerInTime, nobodyAnswers, readReply, replyTo } from "./messages.ts";
import { dialNats } from "./nats-dial.ts";
import { natsOptions, type NatsSettings } from "./nats-options.ts";

const RECONNECT_MS = 500;

export interface NatsBusOptions {
  settings: NatsSettings;
  /** Shown in the server's list of connections. */
  name: string;
  clock: Clock;
  log: Logger;
}

interface Listener {
  pattern: string;
  handle(message: Msg): unknown;
  subscription?: Subscription;
}

/** The bus between nodes. It needs only core NATS, and reconnects for as long as it is open. */
export class NatsBus implements Bus {
  readonly #listeners = new Set<Listener>();
  readonly #closing = new AbortController();
  #reconnectFailure: string | null = null;

  private constructor(
    private connection: NatsConnection,
    private readonly options: NatsBusOptions,
  ) {
    void this.#stayConnected();
  }

  static async open(options: NatsBusOptions): Promise<NatsBus> {
    return new NatsBus(await dial(options), options);
  }

  publish(subject: string, message: unknown): void {
    const json = encodeMessage(subject, message);
    if (!this.problem()) this.connection.publish(subject, json);
  }

  subscribe(pattern: string, receive: (message: unknown, subject: string) => void): Cancel {
    return this.#listen({ pattern, handle: (message) => receive(message.json(), message.subject) });
  }

  respond(pattern: string, answer: (message: unknown) => unknown): Cancel {
    const handle = async (message: Msg): Promise<void> => {
      const reply = await replyTo(message.subject, message.string(), answer);
      if (message.reply && !this.problem()) this.connection.publish(message.reply, reply);
    };
    return this.#listen({ pattern, handle });
  }

  async request(
    subject: string,
    message: unknown,
    { timeoutMs }: { timeoutMs: number },
  ): Promise<unknown> {
    const json = encodeMessage(subject, message);
    const problem = this.problem();
    if (problem) throw new Refusal("unavailable", problem);
    const reply = await this.connection.request(subject, json, { timeout: timeoutMs })
      .catch((error: NatsError) => {
        if (error.code === ErrorCode.NoResponders) throw nobodyAnswers(subject);
        if (error.code === ErrorCode.Timeout) throw noAnswerInTime(subject, timeoutMs);
        throw new Refusal("unavailable", this.problem() ?? `NATS failed: ${messageOf(error)}`);
      });
    return readReply(reply.string());
  }

  problem(): string | null {
    if (!this.connection.isClosed()) return null;
    return `The bus is unavailable. ${this.#reconnectFailure ?? "The connection to NATS was lost"}`;
  }

  close(): Promise<void> {
    this.#closing.abort();
    return this.connection.close();
  }

  #listen(listener: Listener): Cancel {
    this.#listeners.add(listener);
    this.#subscribe(listener);
    return () => {
      this.#listeners.delete(listener);
      listener.subscription?.unsubscribe();
    };
  }

  #subscribe(listener: Listener): void {
    if (this.problem()) return;
    const { pattern, handle } = listener;
    const report = (error: unknown): void =>
      this.options.log.error("A bus listener failed", { pattern, error: messageOf(error) });
    listener.subscription = this.connection.subscribe(pattern, {
      callback: (error, message) =>
        error ? report(error) : Promise.try(handle, message).catch(report),
    });
  }

  async #stayConnected(): Promise<void> {
    const { clock, log } = this.options;
    const { signal } = this.#closing;
    for (await this.connection.closed(); !signal.aborted; await this.connection.closed()) {
      if (!this.#reconnectFailure) log.warn("Lost the connection to NATS; reconnecting");
      try {
        this.connection = await dial(this.options);
        if (signal.aborted) return await this.connection.close();
        this.#reconnectFailure = null;
        for (const listener of this.#listeners) this.#subscribe(listener);
        log.info("NATS answers again");
      } catch (error) {
        this.#reconnectFailure = messageOf(error);
      }
      await sleep(clock, RECONNECT_MS, signal);
    }
  }
}

/** The files are read each time, so that renewed certificates and credentials are used. */
function dial({ settings, name }: NatsBusOptions): Promise<NatsConnection> {
  const { servers, options } = natsOptions(settings);
  return dialNats(servers, { ...options, name });
}
