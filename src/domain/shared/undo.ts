import { sameContent } from "./fingerprint.ts";
import { isRecord } from "./json.ts";
import { isSealed } from "./secret.ts";

/** One value: before a change, after it, and now. Undefined is absent. */
export interface Versions {
  before: unknown;
  after: unknown;
  current: unknown;
}

export interface Clash extends Versions {
  /** Empty for the whole. */
  path: string[];
}

const hasFields = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !isSealed(value);

/** Takes back one change and keeps all others. `settle` decides where both touched one value. */
export function undone(
  { before, after, current }: Versions,
  settle: (clash: Clash) => unknown,
  path: string[] = [],
): unknown {
  if (sameContent(before, after) || sameContent(before, current)) return current;
  if (sameContent(after, current)) return before;
  if (!hasFields(before) || !hasFields(after) || !hasFields(current)) {
    return settle({ before, after, current, path });
  }
  const fields = [...new Set([...Object.keys(current), ...Object.keys(before)])].map((name) => {
    const versions = { before: before[name], after: after[name], current: current[name] };
    return [name, undone(versions, settle, [...path, name])];
  });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}
