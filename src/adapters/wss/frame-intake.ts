import type { Buffer } from "node:buffer";
import pLimit from "p-limit";
import type { ApSession } from "../../app/link/ap-session.ts";
import * as limits from "../../app/link/limits.ts";
import type { Clock } from "../../app/ports/clock.ts";
import { RateLimiter } from "../../app/runtime/rate-limiter.ts";
import { decodeFrame } from "./decode-frame.ts";

const ZLIB_BEST_RATIO = 1_000;

/** A function of its own, so that the decoded frame is garbage before the store has answered. */
function start(session: ApSession, raw: Buffer): { size: number; stored: Promise<void> } {
  const inbound = decodeFrame(raw);
  // An unreadable frame may have been inflated all the way to the limit.
  const size = "text" in inbound
    ? inbound.text.length
    : Math.min(raw.length * ZLIB_BEST_RATIO, limits.MAX_INFLATED_BYTES);
  return { size, stored: session.receive(inbound) };
}

/** Where the frames of all connections are decoded, a bounded number at a time, and metered. */
export class FrameIntake {
  /** Of frames that were read and await their turn, on all connections. */
  waitingBytes = 0;
  readonly #inProgress = pLimit(limits.MAX_FRAMES_IN_PROGRESS);
  readonly #frames: RateLimiter;
  readonly #bytes: RateLimiter;

  constructor(clock: Clock) {
    this.#frames = new RateLimiter(clock, limits.FRAME_RATE);
    this.#bytes = new RateLimiter(clock, limits.BYTE_RATE);
  }

  /** Resolves when the frame is durable, with how long this AP must wait before its next. */
  process(session: ApSession, raw: Buffer): Promise<number> {
    return this.#inProgress(async () => {
      const { size, stored } = start(session, raw);
      await stored;
      return Math.max(
        this.#frames.spend(session.serial, 1),
        this.#bytes.spend(session.serial, size),
      );
    });
  }
}
