import { z } from "zod";
import { kpiEvents } from "../../../domain/kpis/events.ts";
import { findEvents, type FoundEvent } from "../../../app/events/event-queries.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { eventShapes, type EventType } from "../../../domain/catalogue.ts";
import { RefusalRecord } from "../../../domain/refusals/events.ts";
import { shownData } from "../../../domain/shared/secret.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { REFUSALS_STREAM, STREAM_FORMS, STREAM_NAME } from "../../../domain/streams.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery } from "../paging.ts";
import { EventView, RefusalView } from "../schemas.ts";

export const EventTypeName = z.enum(
  Object.keys(eventShapes) as EventType[],
  "must be an event type; openapi.json lists them",
);

const EventQuery = PageQuery.extend({
  stream: z.string().regex(STREAM_NAME, `must be ${STREAM_FORMS}`).optional().describe(
    "Such as network, or messages-903cb3bb0001",
  ),
  serial: Serial.optional().describe("Events about this AP, in any stream"),
  type: EventTypeName.optional(),
  order: z.enum(["desc", "asc"]).default("desc").describe("desc is newest first"),
});

export function eventView({ data, frame, metadata, ...event }: FoundEvent): EventView {
  const attached = { [event.type in kpiEvents ? "figures" : "frame"]: frame };
  return { ...event, ...metadata, data: shownData({ ...data as object, ...attached }) };
}

export function addEventRoutes(api: Api, { store }: Services): void {
  api.add({
    route: "GET /events",
    id: "listEvents",
    summary: "Read the log. A filtered page may be short: go on until `next` is null",
    role: "auditor",
    query: EventQuery,
    returns: pageOf(EventView),
  }, async ({ query }) => {
    const { items, next } = await findEvents(store, query);
    return { items: items.map(eventView), next };
  });

  api.add({
    route: "GET /refusals",
    id: "listRefusals",
    summary: "List refused connections, enrolments and sign-ins, newest first",
    role: "auditor",
    query: PageQuery.extend({ serial: Serial.optional() }),
    returns: pageOf(RefusalView),
  }, async ({ query }) => {
    const page = await findEvents(store, { ...query, stream: REFUSALS_STREAM, order: "desc" });
    const items = page.items
      .map(({ type, data, metadata: { time } }) => ({ time, type, ...RefusalRecord.parse(data) }));
    return { items, next: page.next };
  });
}
