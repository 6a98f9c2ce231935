import type { Cancel, Clock } from "../ports/clock.ts";

/** Resolves early, without an error, when the signal aborts. */
export function sleep(clock: Clock, milliseconds: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const wake = (): void => {
      cancel();
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const cancel = clock.after(milliseconds, wake);
    signal?.addEventListener("abort", wake);
  });
}

export function every(clock: Clock, milliseconds: number, callback: () => void): Cancel {
  const tick = (): void => {
    cancel = clock.after(milliseconds, tick);
    callback();
  };
  let cancel = clock.after(milliseconds, tick);
  return () => cancel();
}

/** Whether the work finished in time. It is not stopped if it did not. */
export async function finishesWithin(
  clock: Clock,
  milliseconds: number,
  work: Promise<unknown>,
): Promise<boolean> {
  const timer = new AbortController();
  try {
    return await Promise.race([
      work.then(() => true),
      sleep(clock, milliseconds, timer.signal).then(() => false),
    ]);
  } finally {
    timer.abort();
  }
}
