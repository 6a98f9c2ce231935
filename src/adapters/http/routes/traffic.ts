import { z } from "zod";
import { readable } from "../../../app/events/event-queries.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { PER_ACCESS_POINT, serialOf } from "../../../domain/streams.ts";
import type { Api } from "../api.ts";
import { type EventStream, EventStreams } from "../event-streams.ts";
import { EventTypeName, eventView } from "./events.ts";

/** Each follows the log by itself. */
const MAX_STREAMS = 20;

const TrafficQuery = z.strictObject({ serial: Serial, type: EventTypeName }).partial();

/** It reads the log, so it shows every node's APs, and only what is safe to store. */
export function addTrafficRoutes(
  api: Api,
  { store, clock }: Services,
  stopping: AbortSignal,
): void {
  const { identify } = api;
  const streams = new EventStreams({
    what: "traffic streams",
    most: MAX_STREAMS,
    identify,
    stopping,
  });

  async function follow(
    { signal, checkAccess, send }: EventStream,
    { serial, type }: z.infer<typeof TrafficQuery>,
    after: string | undefined,
  ): Promise<void> {
    for await (
      const { events } of store.subscribe({ after, categories: PER_ACCESS_POINT, signal })
    ) {
      for (const event of events) {
        if ((type && event.type !== type) || (serial && serialOf(event) !== serial)) continue;
        checkAccess();
        await send(eventView(readable(event)));
      }
    }
  }

  api.add({
    route: "GET /traffic",
    id: "watchTraffic",
    summary: "Server-sent events from now on: what APs send, and what happens to them",
    role: "auditor",
    query: TrafficQuery,
    streams: "text/event-stream",
  }, async ({ context, query }) => {
    const [newest] = await store.readAll({ backwards: true, limit: 1 });
    return streams.serveKeptOpen(
      context,
      clock,
      (stream) => follow(stream, query, newest?.position),
    );
  });
}
