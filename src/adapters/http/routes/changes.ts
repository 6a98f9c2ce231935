import type { ChangeFeed } from "../../../app/runtime/change-feed.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { sleep } from "../../../app/runtime/timing.ts";
import type { Api } from "../api.ts";
import { EventStreams } from "../event-streams.ts";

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
  const { identify } = api;
  const streams = new EventStreams({
    what: "change streams",
    most: MAX_STREAMS,
    identify,
    stopping,
  });

  api.add({
    route: "GET /changes",
    id: "watchChanges",
    summary: "Server-sent hints to read again: each lists the stream categories that changed",
    role: "auditor",
    streams: "text/event-stream",
  }, ({ context }) =>
    streams.serve(context, async ({ signal, checkAccess, send }) => {
      const changed = new Set<string>();
      using owned = new DisposableStack();
      owned.defer(onChange((category) => changed.add(category)));
      for (let tick = 0; !signal.aborted; tick++) {
        checkAccess();
        if (changed.size > 0 || tick % TICKS_PER_HEARTBEAT === 0) {
          const categories = [...changed];
          changed.clear();
          await send(categories);
        }
        await sleep(clock, TICK_MS, signal);
      }
    }));
}
