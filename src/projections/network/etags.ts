import { z } from "zod";
import { Refusal } from "../../domain/shared/errors.ts";
import { fingerprint } from "../../domain/shared/fingerprint.ts";
import { withoutUnsetLaterFields } from "../../domain/network/later-fields.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import type { Models } from "../models/models.ts";
import type { NetworkKind } from "./things.ts";

export const ETag = z.string().describe("For If-Match. It follows what operators set, not status");

/** Secrets count by their keyed digest, so the tag tells nothing about them. */
export function etagOf(intent: unknown): string {
  return `"${fingerprint(intent).slice(0, 20)}"`;
}

/** A tag that was read before an upgrade still matches after it. */
export function rowEtag(kind: NetworkKind, row: object): string {
  return etagOf(withoutUnsetLaterFields(kind, row));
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
