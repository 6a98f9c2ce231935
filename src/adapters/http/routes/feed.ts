import { z } from "zod";
import { cloudEventJson, sourceOf, subjectOf } from "../../../app/feed/cloud-event.ts";
import { FeedStatus, type Publisher } from "../../../app/feed/publisher.ts";
import { subjectMatches } from "../../../app/ports/bus.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { invalid, Refusal } from "../../../domain/shared/errors.ts";
import type { Position } from "../../../domain/shared/event.ts";
import { ALL_CATEGORIES } from "../../../domain/streams.ts";
import { asyncApiDocument, dataSchema } from "../../../projections/feed/schemas.ts";
import { EVENTS_SUBJECT } from "../../../projections/feed/shapes.ts";
import type { Api } from "../api.ts";
import { type EventStream, EventStreams } from "../event-streams.ts";
import { EventTypeName } from "./events.ts";

/** Each follows the log by itself. */
const MAX_STREAMS = 20;
const MAX_PATTERNS = 20;
/** So that a reader with a narrow filter does not go over the same ground after a break. */
const SKIPPED_PER_PROGRESS = 1_000;

const Pattern = z.string().regex(
  /^airledger\.events(\.(\*|[\w-]+)){3}$|^airledger\.events(\.(\*|[\w-]+)){0,2}\.>$/,
  `must be a NATS pattern for ${EVENTS_SUBJECT}.<category>.<id>.<type>, such as ${EVENTS_SUBJECT}.ap.>`,
);

const FeedQuery = z.strictObject({
  after: z.string().max(200).default("now").describe(
    "An event's `sequence`, `start` or `now`. The header Last-Event-ID overrides it",
  ),
  subjects: z.string().max(2_000).transform((text) => text.split(","))
    .pipe(z.array(Pattern).max(MAX_PATTERNS)).prefault(`${EVENTS_SUBJECT}.>`)
    .describe("NATS patterns, with commas"),
});

const AnyDocument = z.record(z.string(), z.unknown());

export function addFeedRoutes(
  api: Api,
  { store, clock }: Services,
  { publisher, version, stopping }: {
    publisher: Publisher;
    version: string;
    stopping: AbortSignal;
  },
): void {
  const { identify } = api;
  const streams = new EventStreams({ what: "feeds", most: MAX_STREAMS, identify, stopping });

  async function startOf(after: string): Promise<Position | undefined> {
    if (after === "start") return undefined;
    const [newest] = await store.readAll({ backwards: true, limit: 1 });
    if (after === "now") return newest!.position;
    // The first event never expires, so an earlier position is another log's on the same server.
    const [oldest] = await store.readAll({ limit: 1 });
    const isKnown = after >= oldest!.position && after <= newest!.position &&
      await store.readAll({ after, limit: 1 })
        .catch((error) =>
          error instanceof Refusal && error.kind === "invalid" ? false : Promise.reject(error)
        );
    if (isKnown) return after;
    throw invalid(
      "after",
      "It is no position in this log, which may have been migrated; use start or now",
    );
  }

  async function follow(
    { signal, checkAccess, write }: EventStream,
    after: Position | undefined,
    subjects: string[],
  ): Promise<void> {
    const source = await sourceOf(store);
    const categories = ALL_CATEGORIES.filter((category) =>
      subjects.some((pattern) => ["*", ">", category].includes(pattern.split(".")[2]!))
    );
    // A reader that is cut off before its first event then still knows its place.
    await write({ id: after ?? "start" });
    let skipped = 0;
    for await (const { events } of store.subscribe({ after, categories, signal })) {
      checkAccess();
      for (const event of events) {
        const id = event.position;
        const subject = subjectOf(event);
        if (subjects.some((pattern) => subjectMatches(pattern, subject))) {
          await write({ id, data: cloudEventJson(event, source) });
        } else if (++skipped % SKIPPED_PER_PROGRESS === 0) await write({ id });
        if (signal.aborted) return;
      }
    }
  }

  api.add({
    route: "GET /feed",
    id: "followFeed",
    summary: "Every event as a CloudEvent, in server-sent events that can be resumed",
    role: "auditor",
    query: FeedQuery,
    streams: "text/event-stream",
  }, async ({ context, query: { after, subjects } }) => {
    const unknown = subjects.map((pattern) => pattern.split(".")[2]!)
      .find((category) => !["*", ">", ...ALL_CATEGORIES].includes(category));
    if (unknown) throw invalid("subjects", `The categories are ${ALL_CATEGORIES.join(", ")}`);
    const start = await startOf(context.req.header("Last-Event-ID") || after);
    return streams.serveKeptOpen(context, clock, (stream) => follow(stream, start, subjects));
  });

  api.add({
    route: "GET /feed/status",
    id: "getFeedStatus",
    summary: "Show how publishing to JetStream is going",
    role: "auditor",
    returns: FeedStatus,
  }, () => publisher.status());

  let document: Record<string, unknown> | undefined;
  api.add({
    route: "GET /asyncapi.json",
    id: "getAsyncApi",
    summary: "Describe the events that are published",
    role: "anyone",
    returns: AnyDocument,
  }, () => document ??= asyncApiDocument(version));

  api.add({
    route: "GET /event-schemas/{type}",
    id: "getEventSchema",
    summary: "Give the JSON Schema of one type's `data`",
    role: "anyone",
    params: z.object({
      type: z.preprocess((type) => String(type).replace(/^airledger\./, ""), EventTypeName),
    }),
    returns: AnyDocument,
  }, ({ params }) => dataSchema(params.type));
}
