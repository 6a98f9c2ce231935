// The hash chain over the permanent streams. docs/audit.md states it for other implementations.
import type { EventMetadata, RecordedEvent } from "../shared/event.ts";
import { sha256 } from "../shared/fingerprint.ts";
import { canonicalJson, replaceParts } from "../shared/json.ts";
import { HASH_FIELDS, isSealed } from "../shared/secret.ts";

export const EMPTY_CHAIN = "0".repeat(64);
const MARK_DIGITS = 24;

/** An event as it was stored, in the form that is hashed and exported. */
export interface AuditRecord {
  stream: string;
  revision: number;
  id: string;
  type: string;
  metadata: EventMetadata;
  data: unknown;
}

export interface Link {
  stream: string;
  revision: number;
  digest: string;
}

/** A checkpoint carries its own signature, and would otherwise call for another without end. */
export function isChained({ type }: { type: string }): boolean {
  return type !== "CheckpointSigned";
}

/** Each secret gives way to its hash, so that the chain covers it and an export does not hold it. */
export function auditRecord(event: RecordedEvent): AuditRecord {
  const { stream, revision, id, type, metadata, attachment } = event;
  const data = replaceParts(event.data, (part, name) => {
    if (isSealed(part)) return { ...part, $sealed: `sha256:${sha256(part.$sealed)}` };
    if (typeof part === "string" && HASH_FIELDS.includes(name)) return `sha256:${sha256(part)}`;
  });
  const attached = attachment && { attachment: `sha256:${sha256(attachment)}` };
  return { stream, revision, id, type, metadata, data, ...attached };
}

/** The digest leaves out the event's place, so that an event that was moved can be recognised. */
export function linkOf({ stream, revision, ...content }: AuditRecord): Link {
  return { stream, revision, digest: sha256(canonicalJson(content)) };
}

export function extended(head: string, { stream, revision, digest }: Link): string {
  return sha256(`${head} ${stream} ${revision} ${digest}`);
}

export function markOf({ stream, revision, digest }: Link): string {
  return `${stream} ${revision} ${digest.slice(0, MARK_DIGITS)}`;
}

export function readMark(mark: string): Link {
  const [stream = "", revision, digest = ""] = mark.split(" ");
  return { stream, revision: Number(revision), digest };
}
