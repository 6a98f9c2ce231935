import { type Connect, REPLACED_REASON } from "../../domain/access-point/decider.ts";
import type { Connection } from "../../domain/access-point/events.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { Actor } from "../../domain/shared/event.ts";
import * as frames from "../../domain/messages/frame.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { messagesStream } from "../../domain/streams.ts";
import { clipped } from "../../domain/shared/text.ts";
import { causedBy, newOrigin, type Origin } from "../runtime/origin.ts";
import type { GatewayPath } from "../../domain/access-point/gateway.ts";
import type { Credential } from "../../projections/pki/admission.ts";
import type { RefusalLog } from "../refusals/refusal-log.ts";
import type { ApLink } from "../ports/ap-link.ts";
import type { Cancel } from "../ports/clock.ts";
import { newId } from "../runtime/random.ts";
import { type Services, systemActor } from "../runtime/services.ts";
import { every, sleep } from "../runtime/timing.ts";
import { ApRequests } from "./ap-requests.ts";
import type { FrameSecrets } from "./frame-secrets.ts";
import type { Inbound } from "./frame-event.ts";
import { GREETING_TIMEOUT_MS } from "./limits.ts";
import { readInbound, type Received, type ReportHandler } from "./received.ts";

const STORE_RETRY_MS = 1_000;

export const DELETED_REASON = "Deleted by an operator";

const NO_GREETING = "The AP hung up before sending connect, as it does when the name it dials " +
  "is not the one in the server certificate";

/** An AP whose certificate was verified, here or by its gateway. */
export interface Peer extends Credential {
  address: string;
  gateway?: GatewayPath;
}

/** What a session needs of the node that holds it. */
export interface SessionRegistry {
  readonly secrets: FrameSecrets;
  readonly refusals: RefusalLog;
  readonly onReport: ReportHandler;
  readonly agentListeners: ReadonlySet<(serial: string) => void>;
  readonly abandoned: boolean;
  whyNotConnect(serial: string): string | null;
  promote(session: ApSession): boolean;
  release(session: ApSession): void;
  countFrame(type: string): void;
  noteStoreFailure(error: Error): void;
}

/** One connection of one AP. Its transport calls `receive` one frame at a time, then `end`. */
export class ApSession {
  /** Later sessions have greater ids. */
  readonly id = newId();
  readonly serial: string;
  readonly requests: ApRequests;
  /** Whether the AP has sent a report from the agent. */
  hasAgent = false;
  /** Null unless that agent is ours. */
  agentHeardAt: number | null = null;
  readonly #actor: Actor;
  readonly #cancelGreetingTimer: Cancel;
  #stage: "opened" | "listed" | "greeted" = "opened";
  /** What the log was told, for as long as it holds true. */
  #connection: Connection | undefined;
  #refused = false;
  #dropped: { reason: string; actor: Actor } | undefined;

  constructor(
    private readonly services: Services,
    private readonly sessions: SessionRegistry,
    readonly peer: Peer,
    readonly link: ApLink,
  ) {
    this.serial = peer.serial;
    this.#actor = { kind: "access-point", id: peer.serial };
    this.requests = new ApRequests(link, services.clock);
    this.#cancelGreetingTimer = every(services.clock, GREETING_TIMEOUT_MS, () => {
      // While the store fails, the greeting may be waiting behind other APs' frames.
      if (services.store.problem()) return;
      this.refuse(`The AP sent no connect within ${GREETING_TIMEOUT_MS / 1000} seconds`);
    });
  }

  /** Resolves once the frame, and whatever it settles, is durable. */
  receive(inbound: Inbound): Promise<void> {
    if ("frame" in inbound) this.#screen(inbound.frame);
    if (this.#refused) return Promise.resolve();
    return readInbound(this.services, this.sessions.secrets, this, inbound)
      .then((received) => this.#handle(received));
  }

  async #handle(received: Received): Promise<void> {
    const { event } = received;
    const origin = causedBy(event, this.#actor);
    if (this.#stage === "opened") await this.#persist(() => this.#list(origin));
    await this.#persist(() => this.services.ledger.record(messagesStream(this.serial), event));
    this.sessions.countFrame(event.type);
    await this.#persist(() => this.#act(received, origin));
  }

  /** Ends the connection from this side. Frames already received are still recorded. */
  drop(reason: string, actor: Actor = systemActor(this.services)): void {
    this.#dropped ??= { reason, actor };
    this.link.close(reason);
  }

  /** Puts the connection back in the log, after other nodes have taken it for ended. */
  async announceAgain(origin: Origin): Promise<void> {
    if (!this.#connection || this.#dropped) return;
    await this.#announce({
      connection: { ...this.#connection, uuid: null, cause: null },
      capabilities: null,
    }, origin);
  }

  async end(transportReason: string): Promise<void> {
    this.#cancelGreetingTimer();
    this.#connection = undefined;
    this.requests.end();
    const { reason, actor } = this.#dropped ?? { reason: transportReason, actor: this.#actor };
    try {
      if (this.#stage === "opened" && !this.#dropped) this.refuse(`${NO_GREETING} (${reason})`);
      if (this.#stage !== "greeted") return;
      const command = { type: "Disconnect", sessionId: this.id, reason } as const;
      await this.#persist(() =>
        this.services.ledger.accessPoint(this.serial, command, newOrigin(actor))
      );
      this.services.log.info("AP disconnected", { serial: this.serial, reason });
    } finally {
      this.sessions.release(this);
    }
  }

  #screen(frame: frames.Frame): void {
    const claimed = frames.claimedSerial(frame);
    if (
      claimed !== undefined && (typeof claimed !== "string" || toSerial(claimed) !== this.serial)
    ) {
      const shown = clipped(JSON.stringify(claimed), 40);
      return this.refuse(`The AP says it is ${shown}, but its certificate names ${this.serial}`);
    }
    if (frame.method !== "connect") return;
    this.#cancelGreetingTimer();
    const tooMany = this.#stage === "greeted" && this.sessions.whyNotConnect(this.serial);
    if (tooMany) this.refuse(tooMany);
  }

  /** Drops the AP for breaking a rule, and records nothing more from it. */
  refuse(reason: string): void {
    if (this.#refused) return;
    this.#refused = true;
    const { serial, address } = this.peer;
    this.sessions.refusals.record("ConnectionRefused", { serial, address, reason });
    this.drop(reason);
  }

  async #list(origin: Origin): Promise<void> {
    const { ledger } = this.services;
    // Checked first, so that a reconnect storm does not queue on the network stream.
    if (!ledger.models.network.accessPoints.has(this.serial)) {
      const listing = { serial: this.serial, registrationId: newId() };
      await ledger.execute("network", { type: "NoticeAccessPoint", ...listing }, origin);
    }
    this.#stage = "listed";
  }

  async #act(received: Received, origin: Origin): Promise<void> {
    const { ledger } = this.services;
    const { frame, event: { type } } = received;
    if (type === "ConnectReceived") return this.#greet(frame, origin);
    if (this.#stage !== "greeted") return;
    if (type === "ResultReceived") {
      const reply = frames.readReply(frame, await this.sessions.secrets.masker(this.serial));
      if (!reply) return;
      this.requests.settle(reply);
      await ledger.accessPoint(this.serial, { type: "NoteReply", reply }, origin);
    } else if (type === "AgentReportReceived") {
      this.hasAgent = true;
      if (received.agent) {
        this.agentHeardAt = this.services.clock.now();
        await this.sessions.onReport(this.serial, received);
      }
      for (const listener of this.sessions.agentListeners) listener(this.serial);
    } else if (type === "StateReceived" || type === "HealthcheckReceived") {
      const uuid = frames.runningUuid(frame);
      if (uuid !== null) {
        const source = type === "StateReceived" ? "file" : "memory";
        await ledger.accessPoint(this.serial, { type: "NoteRunningUuid", uuid, source }, origin);
      }
      await this.sessions.onReport(this.serial, received);
    }
  }

  async #greet(frame: frames.Frame, origin: Origin): Promise<void> {
    const { ledger, node, log } = this.services;
    if (this.#dropped) return;
    if (!ledger.models.network.accessPoints.has(this.serial)) return this.drop(DELETED_REASON);
    const { address, certificateFingerprint, gateway } = this.peer;
    const hasLeft = gateway &&
      gateway.id !== ledger.models.accessPoints.get(this.serial)?.gateway.id;
    if (hasLeft || !this.sessions.promote(this)) return this.drop(REPLACED_REASON);
    this.#stage = "greeted";
    const { capabilities, ...greeting } = frames.readGreeting(frame);
    const way = { node, address, certificateFingerprint, ...gateway && { gateway } };
    const connection = { sessionId: this.id, ...way, ...greeting };
    const repeated = this.#connection !== undefined;
    await this.#announce({ connection, capabilities, repeated }, origin);
    this.#connection = connection;
    log.info("AP connected", { serial: this.serial, address, firmware: greeting.firmware });
    // The others may have ended it in the log meanwhile.
    if (!ledger.models.accessPoints.get(this.serial)?.session) await this.announceAgain(origin);
  }

  async #announce(connect: Connect, origin: Origin): Promise<void> {
    const { ledger } = this.services;
    await ledger.accessPoint(this.serial, { type: "Connect", ...connect }, origin);
    const shown = ledger.models.accessPoints.get(this.serial)?.session;
    if (shown && shown.id !== this.id) this.drop(REPLACED_REASON);
  }

  /** Waits out a failing store. Meanwhile the transport reads nothing more from this AP. */
  async #persist(write: () => Promise<unknown>): Promise<void> {
    const { clock } = this.services;
    for (;;) {
      try {
        return void await write();
      } catch (error) {
        const passing = error instanceof Refusal && error.kind === "unavailable";
        if (!passing || this.sessions.abandoned) throw error;
        this.sessions.noteStoreFailure(error);
        await sleep(clock, STORE_RETRY_MS);
      }
    }
  }
}
