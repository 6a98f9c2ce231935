import pLimit from "p-limit";
import { Refusal } from "../../domain/shared/errors.ts";

const AT_ONCE = 2;
const MAX_WAITING = 50;

/** Bounds the work of requests that read much of the log. */
export class Replays {
  readonly #limit = pLimit(AT_ONCE);

  run<Result>(replay: () => Promise<Result>): Promise<Result> {
    if (this.#limit.pendingCount < MAX_WAITING) return this.#limit(replay);
    const message = `${MAX_WAITING} requests are already waiting to replay the log`;
    return Promise.reject(new Refusal("too-frequent", message, { retryAfterMs: 5_000 }));
  }
}
