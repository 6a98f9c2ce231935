import { z } from "zod";
import { Actor, type RecordedEvent } from "../../domain/shared/event.ts";
import { shownData } from "../../domain/shared/secret.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import { quoted } from "../../domain/shared/text.ts";
import { Difference } from "../shared/diff.ts";
import type { Entry } from "./entries.ts";
import { PHRASES, type Words } from "./phrases.ts";
import { ThingKind } from "./things.ts";

const MAX_FIELDS_NAMED = 4;

export const EntryView = z.object({
  id: z.string().describe("The event's"),
  time: z.iso.datetime(),
  sentence: z.string().describe("For people. Its wording may change between releases"),
  changes: z.array(Difference).describe("For a push, against the push before it"),
  actor: Actor,
  account: z.string().nullable().describe("Who acted, or who owns the token that did"),
  serial: z.string().nullable(),
  object: z.object({ kind: ThingKind, id: z.string().nullable(), name: z.string().nullable() })
    .nullable().describe("What it is about, named as it was then"),
  change: z.string().describe("The correlation id, which a change shares with what it led to"),
  revertible: z.boolean().describe("Whether it is an edit of the network"),
  type: z.string(),
  stream: z.string(),
  revision: z.int(),
  position: z.string(),
  data: z.record(z.string(), z.unknown()),
}).meta({ id: "HistoryEntry" });
export type EntryView = z.infer<typeof EntryView>;

const NOUNS: Partial<Record<ThingKind, string>> = {
  wlan: "WLAN",
  authority: "CA",
  "trusted-authority": "CA",
  firmware: "firmware image",
  "firmware-assignment": "the firmware required of",
  "firmware-fetch": "the download of",
  rollout: "the rollout of",
  "ssh-credential": "SSH credential",
};

function accessPointText(serial: string, name?: string | null): string {
  return name ? `AP ${quoted(name)} (${serial})` : `AP ${serial}`;
}

export function thingText(kind: ThingKind, id: string, name?: string | null): string {
  if (kind === "settings") return "the settings";
  if (kind === "access-point") return accessPointText(id, name);
  return `${NOUNS[kind] ?? kind.replace("-", " ")} ${name ? quoted(name) : id.slice(0, 16)}`;
}

function actorText({ actor: { kind, id }, account, serial, context }: Entry): string {
  switch (kind) {
    case "account":
      return id;
    case "token": {
      const token = context.tokenName ? quoted(context.tokenName) : id;
      return account ? `${account}, with token ${token},` : `Token ${token}`;
    }
    case "access-point":
      return id === serial ? "The AP itself" : `AP ${id}`;
    case "system":
      return "The controller";
    case "anonymous":
      return `A peer at ${id}`;
  }
}

function fieldsText(changes: Difference[]): string {
  const fields = [...new Set(changes.map(({ path }) => path.split(/[.[]/)[0]!))];
  const more = fields.length - MAX_FIELDS_NAMED;
  const named = more > 0 ? [...fields.slice(0, MAX_FIELDS_NAMED), `${more} more`] : fields;
  return named.join(", ").replace(/, ([^,]+)$/, " and $1");
}

function sentenceOf(entry: Entry, data: unknown): string {
  const { thing, serial, context: { name, accessPointName, changes = [] } } = entry;
  const words: Words = {
    it: thing ? thingText(...thing, name) : "",
    ap: serial ? accessPointText(serial, accessPointName) : "",
    fields: fieldsText(changes),
  };
  const phrase = PHRASES[entry.type]!(words, data as never);
  return (phrase.startsWith("AP ") ? phrase : `${actorText(entry)} ${phrase}`).replace(/\.?$/, ".");
}

/** `event` is upcast. */
export function entryView(
  entry: Entry,
  { id, data, metadata }: RecordedEvent,
  changes = entry.context.changes ?? [],
): EntryView {
  const { actor, account, serial, thing, type, stream, revision, position, context } = entry;
  return {
    id,
    time: metadata.time,
    sentence: sentenceOf(entry, data),
    changes,
    actor,
    account,
    serial,
    object: thing && { kind: thing[0], id: thing[1] || null, name: context.name ?? null },
    change: entry.correlationId,
    revertible: stream === NETWORK_STREAM,
    ...{ type, stream, revision, position },
    data: shownData(data),
  };
}
