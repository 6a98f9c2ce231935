import type { Reply } from "../../domain/access-point/configuration.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { ApLink, ApRequest } from "../ports/ap-link.ts";
import type { Clock } from "../ports/clock.ts";
import { finishesWithin } from "../runtime/timing.ts";
import { MAX_OPEN_REQUESTS } from "./limits.ts";

/** The requests of one connection that await the AP's reply. */
export class ApRequests {
  readonly #open = new Map<number, PromiseWithResolvers<Reply | null>>();
  /** Counts from 1, far below the uuids that serve as the ids of configuration pushes. */
  #lastId = 0;
  #ended = false;

  constructor(private readonly link: ApLink, private readonly clock: Clock) {}

  /** Null if the connection ended first. */
  async askUnlessGone(request: ApRequest, timeoutMs: number): Promise<Reply | null> {
    if (this.#ended) return null;
    if (this.#open.size >= MAX_OPEN_REQUESTS) {
      throw new Refusal("too-frequent", `The AP has ${MAX_OPEN_REQUESTS} requests to answer`);
    }
    const id = ++this.#lastId;
    const reply = Promise.withResolvers<Reply | null>();
    this.#open.set(id, reply);
    try {
      this.link.send(id, request);
      if (await finishesWithin(this.clock, timeoutMs, reply.promise)) return await reply.promise;
      throw new Refusal("unavailable", `The AP did not answer within ${timeoutMs / 1000} seconds`);
    } finally {
      this.#open.delete(id);
    }
  }

  async ask(request: ApRequest, timeoutMs: number): Promise<Reply> {
    const reply = await this.askUnlessGone(request, timeoutMs);
    if (reply) return reply;
    throw new Refusal("conflict", "The AP went offline before it answered");
  }

  settle(reply: Reply): void {
    this.#open.get(reply.id)?.resolve(reply);
  }

  isAwaited(id: number): boolean {
    return this.#open.has(id);
  }

  /** For a link that knows that no reply will come. */
  fail(id: number, refusal: Refusal): void {
    this.#open.get(id)?.reject(refusal);
  }

  end(): void {
    this.#ended = true;
    for (const { resolve } of this.#open.values()) resolve(null);
  }
}
