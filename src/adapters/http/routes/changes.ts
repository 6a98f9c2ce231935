import { streamSSE } from "hono/streaming";
import type { ChangeFeed } from "../../../app/change-feed.ts";
import type { Services } from "../../../app/services.ts";
import { sleep } from "../../../app/timing.ts";
import { Refusal } from "../../../domain/errors.ts";
import type { Api } from "../api.ts";
import { authenticate } from "../authentication.ts";

const MAX_STREAMS = 200;
const TICK_MS = 500;
/** Proxies close a response that stays quiet. */
const TICKS_PER_HEARTBEAT = 40;

export function addChangeRoutes(
  api: Api,
  { clock }: Services,
  onChange: ChangeFeed,
  stopping: AbortSignal,
): void {
  let open = 0;

  api.add({
    route: "GET /changes",
    id: "watchChanges",
    summary: "Server-sent hints to read again: each lists the stream categories that changed",
    role: "auditor",
    streams: "text/event-stream",
  }, ({ context }) => {
    if (open >= MAX_STREAMS) {
      throw new Refusal("unavailable", `${MAX_STREAMS} change streams are already open`);
    }
    return streamSSE(context, async (stream) => {
      const changed = new Set<string>();
      const unsubscribe = onChange((category) => changed.add(category));
      const gone = new AbortController();
      const leave = (): void => gone.abort();
      // A write to a reader that has left would never finish.
      gone.signal.addEventListener("abort", () => stream.abort());
      context.env.outgoing.once("close", leave);
      stopping.addEventListener("abort", leave);
      open++;
      try {
        for (let tick = 0; !gone.signal.aborted; tick++) {
          // Signing out or revoking the token ends the stream too.
          authenticate(context, api.identify);
          if (changed.size > 0 || tick % TICKS_PER_HEARTBEAT === 0) {
            const data = JSON.stringify([...changed]);
            changed.clear();
            await stream.writeSSE({ data });
          }
          await sleep(clock, TICK_MS, gone.signal);
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      } finally {
        open--;
        unsubscribe();
        stopping.removeEventListener("abort", leave);
      }
    });
  });
}
