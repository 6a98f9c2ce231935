import { z } from "zod";
import { sameContent } from "../domain/fingerprint.ts";
import { isRecord } from "../domain/json.ts";
import { isSealed, masked } from "../domain/secret.ts";

export const Difference = z.object({
  path: z.string().describe("Such as interfaces[WAN].ssids[Guests].encryption.key"),
  before: z.unknown().describe("Null if it was absent. Secrets are masked"),
  after: z.unknown().describe("Null if it is removed"),
}).meta({ id: "Difference" });
export type Difference = z.infer<typeof Difference>;

/** Items by their name, so that adding one does not show all that follow as changed. */
function byLabel(items: unknown[]): Map<string, unknown> | null {
  const labelled = new Map<string, unknown>();
  for (const item of items) {
    const label = isRecord(item) && (item.name ?? item.band);
    if (typeof label !== "string") return null;
    let key = `[${label}]`;
    for (let copy = 2; labelled.has(key); copy++) key = `[${label}#${copy}]`;
    labelled.set(key, item);
  }
  return labelled;
}

function partsOf(value: unknown): Map<string, unknown> | null {
  if (Array.isArray(value)) return byLabel(value);
  if (!isRecord(value) || isSealed(value)) return null;
  return new Map(Object.entries(value).map(([key, part]) => [`.${key}`, part]));
}

/** A changed secret shows as a change from one mask to another. */
export function diff(before: unknown, after: unknown, path = ""): Difference[] {
  if (sameContent(before ?? null, after ?? null)) return [];
  // A list that is absent is an empty one.
  const was = partsOf(before ?? (Array.isArray(after) ? [] : null));
  const is = partsOf(after ?? (Array.isArray(before) ? [] : null));
  if (!was || !is) {
    const [from, to] = [masked(before ?? null), masked(after ?? null)];
    return [{ path: path.replace(/^\./, ""), before: from, after: to }];
  }
  return [...new Set([...was.keys(), ...is.keys()])]
    .flatMap((key) => diff(was.get(key), is.get(key), path + key));
}

/** Each single value in a document, by the path that a difference would give it. */
export function leavesOf(value: unknown, path = ""): Map<string, unknown> {
  const parts = partsOf(value);
  if (!parts || (parts.size === 0 && path)) return new Map([[path.replace(/^\./, ""), value]]);
  return new Map([...parts].flatMap(([key, part]) => [...leavesOf(part, path + key)]));
}
