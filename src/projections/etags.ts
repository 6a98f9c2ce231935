import { z } from "zod";
import { Refusal } from "../domain/errors.ts";
import { fingerprint, sameContent } from "../domain/fingerprint.ts";
import { DEFAULT_SETTINGS } from "../domain/network/defaults.ts";
import { ADDED_FIELDS } from "../domain/network/upcasters.ts";
import { NETWORK_STREAM } from "../domain/streams.ts";
import type { Models } from "./models.ts";

export const ETag = z.string().describe("For If-Match. It follows what operators set, not status");

/** Secrets count by their keyed digest, so the tag tells nothing about them. */
export function etagOf(intent: unknown): string {
  return `"${fingerprint(intent).slice(0, 20)}"`;
}

function addedAfter(version: number, type: string): object {
  return Object.assign({}, ...ADDED_FIELDS[type]?.slice(version - 1) ?? []);
}

/** Release 0.1.0 ended its settings with `feed`. Later ones go after it. */
const settings = Object.entries(DEFAULT_SETTINGS);
const laterSettings = settings.slice(settings.findIndex(([name]) => name === "feed") + 1);

/** The fields that each kind has gained since release 0.1.0, as a row stored then has them. */
const LATER_FIELDS = {
  settings: Object.fromEntries(laterSettings),
  zone: addedAfter(2, "ZoneCreated"),
  profile: addedAfter(3, "ProfileCreated"),
  wlan: addedAfter(2, "WlanCreated"),
  room: addedAfter(1, "RoomCreated"),
  "room-account": addedAfter(1, "RoomAccountCreated"),
  "access-point": addedAfter(2, "AccessPointAdded"),
};
export type TaggedKind = keyof typeof LATER_FIELDS;

/** A later field counts only once it is set, so that a tag read before an upgrade still matches. */
export function rowEtag(kind: TaggedKind, row: object): string {
  const later = LATER_FIELDS[kind] as Record<string, unknown>;
  const counted = Object.entries(row)
    .filter(([name, value]) => !(name in later && sameContent(value, later[name])));
  return etagOf(Object.fromEntries(counted));
}

/** Changes with every edit of the network. */
export function networkEtag(models: Models): string {
  return networkEtagAt(models.revisions.get(NETWORK_STREAM) ?? 0);
}

export function networkEtagAt(revision: number): string {
  return `"network-${revision}"`;
}

/** A proxy that compresses marks a tag as weak, and a shell eats its quotes. */
function bare(tag: string): string {
  return tag.trim().replace(/^W\//, "").replaceAll('"', "");
}

/** `ifMatch` is as in the header: one tag, several with commas, or `*`. */
export function requireMatch(ifMatch: string | undefined, current: string, what: string): void {
  if (ifMatch === undefined) return;
  if (ifMatch.split(",").map(bare).some((tag) => tag === "*" || tag === bare(current))) return;
  throw new Refusal("stale", `${what} has changed since that ETag was given; read it again`);
}
