import { Buffer, isUtf8 } from "node:buffer";
import * as esdb from "@eventstore/db-client";
import { invalid } from "../../domain/shared/errors.ts";
import type {
  EventMetadata,
  NewEvent,
  Position,
  RecordedEvent,
} from "../../domain/shared/event.ts";
import { isRecord } from "../../domain/shared/json.ts";

/** Escapes can make text several times longer than the base64 that an append's size allows for. */
const MAX_TEXT_ATTACHMENT_BYTES = 4_096;
const POSITION_DIGITS = 19;

type Attachment = { text: string } | { base64: string };

/** Padded, so that positions sort as text. */
export function toPosition({ commit, prepare }: esdb.Position): Position {
  return [commit, prepare].map((part) => String(part).padStart(POSITION_DIGITS, "0")).join("-");
}

export function fromPosition(position: Position): esdb.Position {
  const [, commit, prepare] = /^([0-8]\d{18})-([0-8]\d{18})$/.exec(position) ?? [];
  if (!commit || !prepare) throw notAPosition();
  return { commit: BigInt(commit), prepare: BigInt(prepare) };
}

export function notAPosition(): Error {
  return invalid("cursor", "The cursor is not a position in this log");
}

function encodeAttachment(attachment: Uint8Array): Attachment {
  const bytes = Buffer.from(attachment);
  const readable = bytes.length <= MAX_TEXT_ATTACHMENT_BYTES && isUtf8(bytes);
  return readable ? { text: bytes.toString() } : { base64: bytes.toString("base64") };
}

/** JSON throughout, with the ids under the names by which EventStoreDB's tools link events. */
export function encodeEvent(
  { id, type, data, metadata, attachment }: NewEvent,
  index: number,
  append: NewEvent[],
): esdb.EventData {
  const mark = index < append.length - 1 && { $continued: true };
  const { correlationId, causationId, ...rest } = metadata;
  return esdb.jsonEvent({
    id,
    type,
    data: { ...data as object, ...attachment && { $attachment: encodeAttachment(attachment) } },
    metadata: { ...rest, $correlationId: correlationId, $causationId: causationId, ...mark },
  });
}

/** The server stores an append whole, but delivers it an event at a time. */
export function endsAppend({ metadata }: esdb.RecordedEvent): boolean {
  return !(isRecord(metadata) && metadata.$continued === true);
}

/** Whether Airledger wrote it. The server may hold other programs' streams. */
export function isOurs({ isJson, metadata }: esdb.RecordedEvent): boolean {
  return isJson && isRecord(metadata) && isRecord(metadata.actor) && "version" in metadata;
}

export function decodeEvent(event: esdb.RecordedEvent, stream: string): RecordedEvent {
  if (!isOurs(event) || !event.position) {
    throw new Error(
      `Event ${event.revision} of stream ${event.streamId} was not written by Airledger; ` +
        "set AIRLEDGER_EVENTSTORE_PREFIX to keep clear of other programs' streams",
    );
  }
  const { $attachment, ...data } = event.data as { $attachment?: Attachment };
  const { $correlationId, $causationId, $continued: _, ...rest } = event.metadata as Record<
    string,
    unknown
  >;
  const bytes = $attachment &&
    ("text" in $attachment
      ? Buffer.from($attachment.text)
      : Buffer.from($attachment.base64, "base64"));
  return {
    id: event.id,
    type: event.type,
    data,
    metadata: {
      ...rest,
      correlationId: $correlationId,
      causationId: $causationId,
    } as EventMetadata,
    ...bytes && { attachment: new Uint8Array(bytes) },
    stream,
    revision: Number(event.revision),
    position: toPosition(event.position),
  };
}
