export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A deep copy in which each part for which `replace` returns a value is swapped for that value. */
export function replaceParts(
  value: unknown,
  replace: (part: unknown, key: string) => unknown,
  key = "",
): unknown {
  const replacement = replace(value, key);
  if (replacement !== undefined) return replacement;
  if (Array.isArray(value)) return value.map((item) => replaceParts(item, replace, key));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, replaceParts(part, replace, name)]),
  );
}

/** As `replaceParts`, for replacements that take time. */
export async function replacePartsAsync(
  value: unknown,
  replace: (part: unknown, key: string) => Promise<unknown> | undefined,
): Promise<unknown> {
  const pending: Promise<unknown>[] = [];
  const slots = new Map<unknown, number>();
  const marked = replaceParts(value, (part, key) => {
    const replacement = replace(part, key);
    if (!replacement) return undefined;
    const slot = Symbol();
    slots.set(slot, pending.push(replacement) - 1);
    return slot;
  });
  const results = await Promise.all(pending);
  return replaceParts(marked, (part) => results[slots.get(part) ?? -1]);
}

/** `current` with the entries of `wanted` that are given. Null counts as given. */
export function patched<Row extends object>(current: Row, wanted?: Partial<NoInfer<Row>>): Row {
  const given = Object.entries(wanted ?? {}).filter(([, value]) => value !== undefined);
  return { ...current, ...Object.fromEntries(given) };
}

/** RFC 8785: equal values give equal text, whatever order a store returns their members in. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  if (!isRecord(value)) return JSON.stringify(value ?? null);
  const members = Object.keys(value).filter((name) => value[name] !== undefined).sort()
    .map((name) => `${JSON.stringify(name)}:${canonicalJson(value[name])}`);
  return `{${members.join(",")}}`;
}

/** Stops at the limit, so that it is safe on input that would overflow the stack. */
export function nestsDeeperThan(value: unknown, limit: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (limit === 0) return true;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      if (nestsDeeperThan(value[index], limit - 1)) return true;
    }
    return false;
  }
  for (const name in value) {
    const part = (value as Record<string, unknown>)[name];
    if (typeof part === "object" && nestsDeeperThan(part, limit - 1)) return true;
  }
  return false;
}
