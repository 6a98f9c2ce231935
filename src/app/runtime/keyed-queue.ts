import { Refusal } from "../../domain/shared/errors.ts";

const MAX_WAITING = 2_048;

/** Runs the tasks of each key one at a time, in order. */
export class KeyedQueue {
  readonly #queues = new Map<string, { tail: Promise<unknown>; length: number; taken: number }>();

  /** `turn` counts from 1 since the key was last idle. */
  async take<Result>(key: string, task: (turn: number) => Promise<Result>): Promise<Result> {
    const queue = this.#queues.get(key) ?? { tail: Promise.resolve(), length: 0, taken: 0 };
    if (queue.length >= MAX_WAITING) {
      throw new Refusal("unavailable", `${MAX_WAITING} changes to ${key} are already waiting`);
    }
    this.#queues.set(key, queue);
    queue.length++;
    const result = queue.tail.then(() => task(++queue.taken));
    queue.tail = result.catch(() => {});
    try {
      return await result;
    } finally {
      if (--queue.length === 0) this.#queues.delete(key);
    }
  }
}
