import { Buffer } from "node:buffer";
import type { WebSocket } from "ws";
import type { ApSession } from "../../app/link/ap-session.ts";
import type { ApSessions } from "../../app/link/ap-sessions.ts";
import type { Peer } from "../../app/link/ap-session.ts";
import {
  KEEPALIVE_INTERVAL_MS,
  MAX_FRAME_BYTES,
  MAX_PINGS_PER_INTERVAL,
  MAX_UNREAD_BYTES,
  MAX_WAITING_BYTES,
  MAX_WAITING_BYTES_OF_ALL,
  MAX_WAITING_FRAMES,
} from "../../app/link/limits.ts";
import type {
  ApLink,
  ApRequest,
  ConfigureRequest,
  PreparedRequest,
} from "../../app/ports/ap-link.ts";
import type { Cancel, Clock } from "../../app/ports/clock.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { newSecret } from "../../app/runtime/random.ts";
import { every, sleep } from "../../app/runtime/timing.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { configureFrame, MAX_OUTBOUND_BYTES } from "./configure-frame.ts";
import type { FrameIntake } from "./frame-intake.ts";
import { requestFrame } from "./request-frame.ts";

const CLOSE_GRACE_MS = 2_000;
const GOING_AWAY = 1001;
const MAX_CLOSE_REASON_BYTES = 123;

export interface ConnectionContext {
  sessions: ApSessions;
  intake: FrameIntake;
  clock: Clock;
  log: Logger;
}

/** One AP's WebSocket. It is read only as fast as its frames are stored. */
export class ApConnection implements ApLink {
  readonly #session: ApSession;
  readonly #waiting: Buffer[] = [];
  readonly #closing = new AbortController();
  #waitingBytes = 0;
  #working: Promise<void> | undefined;
  #quietIntervals = 0;
  #controlFrames = 0;
  #unreadBytes = 0;
  #probe: { payload: string; bytes: number } | undefined;
  #failure: string | undefined;
  #cancelTerminate: Cancel | undefined;

  constructor(
    private readonly socket: WebSocket,
    peer: Peer,
    private readonly context: ConnectionContext,
  ) {
    this.#session = context.sessions.open(peer, this);
    const stopKeepalive = every(context.clock, KEEPALIVE_INTERVAL_MS, () => this.#checkAlive());
    socket.on("message", (data) => this.#enqueue(data as Buffer));
    socket.on("pong", (payload) => this.#onPong(payload));
    socket.on("ping", () => this.#onControlFrame());
    socket.on("error", (error) => {
      const tooLarge = (error as { code?: string }).code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH";
      this.#session.refuse(
        tooLarge ? `The AP sent a frame of over ${MAX_FRAME_BYTES} bytes` : error.message,
      );
    });
    socket.on("close", (code) => {
      stopKeepalive();
      void this.#finish(code);
    });
  }

  prepareConfigure(request: ConfigureRequest): PreparedRequest {
    const frame = configureFrame(request);
    return "impossible" in frame ? frame : { send: () => this.#write(frame.text) };
  }

  send(id: number, request: ApRequest): void {
    const text = requestFrame(this.#session.serial, id, request);
    if (Buffer.byteLength(text) > MAX_OUTBOUND_BYTES) {
      throw new Error(`The request exceeds the ${MAX_OUTBOUND_BYTES} bytes that an AP reads`);
    }
    this.#write(text);
  }

  close(reason: string): void {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort();
    this.socket.close(GOING_AWAY, reason.replace(/[^ -~]/g, "?").slice(0, MAX_CLOSE_REASON_BYTES));
    this.#cancelTerminate = this.context.clock.after(CLOSE_GRACE_MS, () => this.socket.terminate());
  }

  /** Only the answer to a ping shows what an AP has read: buffers on the way take megabytes. */
  #write(text: string): void {
    if (this.#unreadBytes > MAX_UNREAD_BYTES) {
      return this.#abort(`The AP has left over ${MAX_UNREAD_BYTES} bytes unread`);
    }
    this.socket.send(text);
    this.#unreadBytes += text.length;
    if (this.#probe || this.#unreadBytes < MAX_UNREAD_BYTES / 4) return;
    this.#probe = { payload: newSecret(8), bytes: this.#unreadBytes };
    this.socket.ping(this.#probe.payload);
  }

  #onPong(payload: Buffer): void {
    this.#onControlFrame();
    if (this.#probe?.payload !== String(payload)) return;
    this.#unreadBytes -= this.#probe.bytes;
    this.#probe = undefined;
  }

  #enqueue(frame: Buffer): void {
    this.#quietIntervals = 0;
    this.#waiting.push(frame);
    this.#countWaiting(frame.length);
    if (!this.#working) this.#working = this.#work();
    else if (
      this.#waiting.length >= MAX_WAITING_FRAMES || this.#waitingBytes >= MAX_WAITING_BYTES ||
      this.context.intake.waitingBytes >= MAX_WAITING_BYTES_OF_ALL
    ) this.socket.pause();
  }

  #countWaiting(bytes: number): void {
    this.#waitingBytes += bytes;
    this.context.intake.waitingBytes += bytes;
  }

  async #work(): Promise<void> {
    const { intake, clock, log } = this.context;
    for (let frame; (frame = this.#waiting.shift());) {
      this.#countWaiting(-frame.length);
      try {
        const delay = await intake.process(this.#session, frame);
        if (delay > 0) await sleep(clock, delay, this.#closing.signal);
      } catch (error) {
        log.error("Could not handle a frame", {
          serial: this.#session.serial,
          error: messageOf(error),
        });
        this.#session.drop(`A frame could not be handled: ${messageOf(error)}`);
      }
    }
    this.#working = undefined;
    if (this.socket.isPaused) this.socket.resume();
  }

  #checkAlive(): void {
    this.#controlFrames = 0;
    // While reading is paused, silence is this side's doing, and the AP's pings go unread. It
    // takes any pong as a sign of life.
    if (this.socket.isPaused) return this.socket.pong();
    this.#quietIntervals++;
    if (this.#quietIntervals === 2) this.socket.ping();
    if (this.#quietIntervals > 2) this.#abort("The AP stopped answering keepalive pings");
  }

  /** Each ping is answered, so a peer that pings and never reads could fill memory with pongs. */
  #onControlFrame(): void {
    this.#quietIntervals = 0;
    if (++this.#controlFrames <= MAX_PINGS_PER_INTERVAL) return;
    const seconds = KEEPALIVE_INTERVAL_MS / 1000;
    this.#abort(`The AP sent over ${MAX_PINGS_PER_INTERVAL} pings in ${seconds} seconds`);
  }

  #abort(reason: string): void {
    this.#failure ??= reason;
    this.socket.terminate();
  }

  async #finish(code: number): Promise<void> {
    this.#closing.abort();
    this.#cancelTerminate?.();
    const abrupt = code === 1006;
    const reason = this.#failure ??
      (abrupt ? "The connection was lost" : `The AP closed the connection (code ${code})`);
    await this.#working;
    await this.#session.end(reason).catch((error: unknown) =>
      this.context.log.error("Could not record a disconnect", {
        serial: this.#session.serial,
        error: messageOf(error),
      })
    );
  }
}
