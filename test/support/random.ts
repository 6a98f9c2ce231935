import { createHash } from "node:crypto";

/** The same numbers for the same seed. */
export function seeded(seed) {
  let count = 0;
  const below = (limit) =>
    createHash("sha1").update(`${seed} ${count++}`).digest().readUInt32BE() % limit;
  return { below, pick: (items) => items[below(items.length || 1)] };
}
