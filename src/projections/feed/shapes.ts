// Events as integrators get them.
import { z } from "zod";
import { eventShapes, type EventType } from "../../domain/catalogue.ts";
import { Actor } from "../../domain/shared/event.ts";
import { messageEvents } from "../../domain/messages/events.ts";
import { categoryOf, serialOf } from "../../domain/streams.ts";
import { SampleKpis } from "../kpis/views.ts";

export const EVENTS_SUBJECT = "airledger.events";

export const Envelope = z.object({
  specversion: z.literal("1.0"),
  id: z.string().describe("The event's own. Drop one that you have seen"),
  source: z.string().describe("Names the log. It outlasts a restore and a migration"),
  type: z.string(),
  subject: z.string().describe("The stream"),
  time: z.iso.datetime(),
  datacontenttype: z.literal("application/json"),
  dataschema: z.string().describe("The `$id` of its JSON Schema, which ends in the version"),
  sequence: z.string().describe("The position in the log. Later ones sort after earlier ones"),
  revision: z.int().describe("Within the stream, from 0"),
  actorkind: Actor.shape.kind,
  actorid: z.string(),
  correlationid: z.string().describe("Shared by all that followed from one request or frame"),
  causationid: z.string(),
  omitted: z.string().optional().describe("The member of `data` that was too large to send"),
});
export type Envelope = z.infer<typeof Envelope>;

const anyObject = z.record(z.string(), z.unknown());

/** What an event's attachment becomes. */
const DECODED: Partial<Record<EventType, [member: string, shape: z.ZodType]>> = {
  ...Object.fromEntries(
    Object.keys(messageEvents).filter((type) => type !== "UnreadableMessageReceived")
      .map((type) => [type, ["frame", anyObject.describe("The AP's JSON-RPC message, inflated")]]),
  ),
  KpiSampleRecorded: ["kpis", SampleKpis],
  KpiBucketClosed: [
    "figures",
    z.record(z.string(), anyObject).describe("By row, such as `radio 5G`"),
  ],
};

export function decodedMember(type: string): string | undefined {
  return DECODED[type as EventType]?.[0];
}

export function dataShape(type: EventType): z.ZodObject {
  const stored = eventShapes[type] as z.ZodObject;
  const decoded = DECODED[type];
  return decoded ? stored.extend({ [decoded[0]]: decoded[1].optional() }) : stored;
}

export function envelopeType(type: string): string {
  return `airledger.${type}`;
}

export function schemaId(type: string, version: number): string {
  return `urn:airledger:event:${type}:${version}`;
}

/** What the stream is named for; else the AP that the event names; else `all`. */
export function subjectId(event: { stream: string; data: unknown }): string {
  return event.stream.slice(categoryOf(event.stream).length + 1) || (serialOf(event) ?? "all");
}
