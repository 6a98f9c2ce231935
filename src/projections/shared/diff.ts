import { z } from "zod";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { isSealed, masked } from "../../domain/shared/secret.ts";

export const Difference = z.object({
  path: z.string().describe("Such as interfaces[WAN].ssids[Guests].encryption.key"),
  before: z.unknown().describe("Null if it was absent. Secrets are masked"),
  after: z.unknown().describe("Null if it is removed"),
}).meta({ id: "Difference" });
export type Difference = z.infer<typeof Difference>;

/** A raw UCI command goes by its verb and path. One that takes no value shows as true. */
function labelled(item: unknown): [label: unknown, value: unknown] {
  if (isRecord(item)) return [item.name ?? item.band, item];
  const isCommand = Array.isArray(item) && [2, 3].includes(item.length) &&
    item.every((word) => typeof word === "string");
  return isCommand ? [`${item[0]} ${item[1]}`, item[2] ?? true] : [null, item];
}

/** Items by their name, so that adding one does not show all that follow as changed. */
function byLabel(items: unknown[]): Map<string, unknown> | null {
  const parts = new Map<string, unknown>();
  for (const [label, value] of items.map(labelled)) {
    if (typeof label !== "string") return null;
    let key = `[${label}]`;
    for (let copy = 2; parts.has(key); copy++) key = `[${label}#${copy}]`;
    parts.set(key, value);
  }
  return parts;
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
    const from = masked(before ?? null);
    const to = masked(after ?? null);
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
