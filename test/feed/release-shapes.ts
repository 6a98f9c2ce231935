// Adds each new or changed event shape to the released ones. Those that are there stay.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { dataSchema, EVENT_TYPES } from "../../src/projections/feed/schemas.ts";

const FILE = join(import.meta.dirname, "released-shapes.jsonl");
const withoutProse = (schema) =>
  JSON.stringify(schema, (key, value) => {
    const isProse = ["description", "pattern", "$schema"].includes(key) &&
      typeof value === "string";
    return isProse || Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value;
  });

export const releasedLines = () => readFileSync(FILE, "utf8").split("\n").filter(Boolean);
export const unreleasedLines = () =>
  EVENT_TYPES.map((type) => withoutProse(dataSchema(type))).filter((line) =>
    !releasedLines().includes(line)
  );

if (import.meta.main) appendFileSync(FILE, unreleasedLines().map((line) => `${line}\n`).join(""));
