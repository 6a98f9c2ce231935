import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import type { Clock } from "../../app/ports/clock.ts";
import { sleep } from "../../app/runtime/timing.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { authenticate, type Identify } from "./authentication.ts";
import type { NodeEnv } from "../hono/request.ts";

const KEEP_ALIVE_MS = 15_000;

export interface EventStream {
  /** Aborts when the reader leaves or the controller stops. */
  signal: AbortSignal;
  /** Throws once the reader has signed out or its token is revoked. */
  checkAccess(): void;
  /** Waits while the reader is behind. */
  send(data: unknown): Promise<void>;
  /** With only an id, it tells the reader its place. */
  write(event: { id: string; data?: string }): Promise<void>;
  /** A comment, which readers ignore. Proxies close a response that stays quiet. */
  keepAlive(): Promise<void>;
}

/** The server-sent event streams of one route. */
export class EventStreams {
  #open = 0;

  constructor(
    private readonly options: {
      what: string;
      most: number;
      identify: Identify;
      stopping: AbortSignal;
    },
  ) {}

  /** For a stream that may be quiet for long. When either part ends, so does the response. */
  serveKeptOpen(
    context: Context<NodeEnv>,
    clock: Clock,
    run: (stream: EventStream) => Promise<void>,
  ): Response {
    async function keepOpen({ signal, checkAccess, keepAlive }: EventStream): Promise<void> {
      while (!signal.aborted) {
        checkAccess();
        await keepAlive();
        await sleep(clock, KEEP_ALIVE_MS, signal);
      }
    }
    return this.serve(context, (stream) => Promise.race([run(stream), keepOpen(stream)]));
  }

  serve(context: Context<NodeEnv>, run: (stream: EventStream) => Promise<void>): Response {
    const { what, most, identify, stopping } = this.options;
    if (this.#open >= most) throw new Refusal("unavailable", `${most} ${what} are already open`);
    return streamSSE(context, async (sse) => {
      const gone = new AbortController();
      const leave = (): void => gone.abort();
      // A write to a reader that has left would never finish.
      gone.signal.addEventListener("abort", () => sse.abort());
      context.env.outgoing.once("close", leave);
      stopping.addEventListener("abort", leave);
      this.#open++;
      try {
        await run({
          signal: gone.signal,
          checkAccess: () => void authenticate(context, identify),
          send: (data) => sse.writeSSE({ data: JSON.stringify(data) }),
          write: async ({ id, data }) =>
            void await (data === undefined
              ? sse.write(`id: ${id}\n\n`)
              : sse.writeSSE({ id, data })),
          keepAlive: async () => void await sse.write(":\n\n"),
        });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      } finally {
        this.#open--;
        stopping.removeEventListener("abort", leave);
      }
    });
  }
}
