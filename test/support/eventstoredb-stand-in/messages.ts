import { Buffer } from "node:buffer";
import shared from "@eventstore/db-client/generated/shared_pb.js";
import streams from "@eventstore/db-client/generated/streams_pb.js";

const { AppendResp, ReadResp } = streams;

export const nameIn = (options) =>
  Buffer.from(options.getStreamIdentifier().getStreamName_asU8()).toString();

const identifier = (name) => new shared.StreamIdentifier().setStreamName(Buffer.from(name));

const at = (message, position) =>
  message.setCommitPosition(String(position)).setPreparePosition(String(position));

export function proposedEvent(message) {
  return {
    id: message.getId().getString(),
    system: message.getMetadataMap().toArray(),
    metadata: message.getCustomMetadata_asU8(),
    data: message.getData_asU8(),
  };
}

export function eventResponse(event) {
  const record = at(new ReadResp.ReadEvent.RecordedEvent(), event.position)
    .setId(new shared.UUID().setString(event.id))
    .setStreamIdentifier(identifier(event.stream))
    .setStreamRevision(String(event.revision))
    .setCustomMetadata(event.metadata)
    .setData(event.data);
  for (const [key, value] of [...event.system, ["created", event.created]]) {
    record.getMetadataMap().set(key, value);
  }
  return new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(record));
}

export const notFound = (name) =>
  new ReadResp()
    .setStreamNotFound(new ReadResp.StreamNotFound().setStreamIdentifier(identifier(name)));

export const caughtUp = () => new ReadResp().setCaughtUp(new ReadResp.CaughtUp());

export const checkpoint = (position) =>
  new ReadResp().setCheckpoint(at(new ReadResp.Checkpoint(), position));

export function appended({ revision, position }) {
  const success = new AppendResp.Success().setCurrentRevision(String(revision))
    .setPosition(at(new AppendResp.Position(), position));
  return new AppendResp().setSuccess(success);
}

export function wrongRevision(length) {
  const wrong = new AppendResp.WrongExpectedVersion();
  if (length > 0) wrong.setCurrentRevision(String(length - 1));
  return new AppendResp().setWrongExpectedVersion(wrong);
}
