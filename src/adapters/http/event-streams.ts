import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import { Refusal } from "../../domain/errors.ts";
import { authenticate, type Identify } from "./authentication.ts";
import type { NodeEnv } from "./request.ts";

export interface EventStream {
  /** Aborts when the reader leaves or the controller stops. */
  signal: AbortSignal;
  /** Throws once the reader has signed out or its token is revoked. */
  checkAccess(): void;
  /** Waits while the reader is behind. */
  send(data: unknown): Promise<void>;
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
