import { Buffer } from "node:buffer";
import { upcast } from "../../domain/catalogue.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { masked, shownData } from "../../domain/shared/secret.ts";
import { categoryOf, NETWORK_STREAM, serialOf } from "../../domain/streams.ts";
import * as shapes from "../../projections/feed/shapes.ts";
import { sampleKpis } from "../../projections/kpis/latest.ts";
import { attachedJson } from "../events/attachments.ts";
import { sampleIn } from "../kpis/kpi-log.ts";
import { subjectToken } from "../ports/bus.ts";
import type { EventStore } from "../ports/event-store.ts";

/** The id of a log's first edit is the same on every node and in every copy. */
export async function sourceOf(store: Pick<EventStore, "read">): Promise<string> {
  const [first] = await store.read(NETWORK_STREAM, { limit: 1 });
  return `urn:uuid:${first!.id}`;
}

export function subjectOf(event: RecordedEvent): string {
  const tokens = [categoryOf(event.stream), shapes.subjectId(event), event.type];
  return `${shapes.EVENTS_SUBJECT}.${tokens.map(subjectToken).join(".")}`;
}

/** A frame with no secret goes as the AP wrote it: parsing would round integers above 2^53. */
function decodedJson(event: RecordedEvent): string | undefined {
  if (event.type === "KpiSampleRecorded") {
    return JSON.stringify(sampleKpis(serialOf(event)!, sampleIn(event)));
  }
  const text = attachedJson(event);
  return text?.includes("$sealed") ? JSON.stringify(masked(JSON.parse(text))) : text;
}

function withMember(object: string, name: string, json: string): string {
  return `${object.slice(0, -1)}${object === "{}" ? "" : ","}"${name}":${json}}`;
}

/** In CloudEvents' JSON format. What does not fit `maxBytes` is left out, and named as omitted. */
export function cloudEventJson(stored: RecordedEvent, source: string, maxBytes = Infinity): string {
  const event = upcast(stored);
  const { version, time, actor, correlationId, causationId } = event.metadata;
  const envelope: shapes.Envelope = {
    specversion: "1.0",
    id: event.id,
    source,
    type: shapes.envelopeType(event.type),
    subject: event.stream,
    time,
    datacontenttype: "application/json",
    dataschema: shapes.schemaId(event.type, version),
    sequence: event.position,
    revision: event.revision,
    actorkind: actor.kind,
    actorid: actor.id,
    correlationid: correlationId,
    causationid: causationId,
  };
  const wrap = (data: string, omitted?: string): string =>
    withMember(JSON.stringify({ ...envelope, omitted }), "data", data);
  const fits = (json: string): boolean =>
    json.length * 3 <= maxBytes || Buffer.byteLength(json) <= maxBytes;
  const own = JSON.stringify(shownData(event.data));
  const member = shapes.decodedMember(event.type);
  const decoded = member && decodedJson(event);
  const whole = wrap(decoded ? withMember(own, member, decoded) : own);
  if (fits(whole)) return whole;
  const bare = wrap(own, member);
  return fits(bare) ? bare : wrap("{}", "data");
}
