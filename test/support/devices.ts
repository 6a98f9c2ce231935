import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { assert, DEVICES } from "./harness.ts";

function filesIn(folder, prefix) {
  const names = readdirSync(join(DEVICES, folder)).filter((name) => name.startsWith(prefix));
  return names.sort().map((name) => [name, readFileSync(join(DEVICES, folder, name), "utf8")]);
}

export function fieldCaptures(prefix) {
  return filesIn("field", prefix).map(([, text]) => JSON.parse(text));
}

/** For each release, the frames that the AP sent. */
export function tracedFrames() {
  return filesIn("firmware-traces", "v").map(([, text]) =>
    text.trim().split("\n").map((line) => JSON.parse(line)).filter(({ dir }) => dir === "ap")
      .map(({ msg }) => msg)
  );
}

export function inflated(frame) {
  const packed = frame.params?.compress_64;
  if (!packed) return frame;
  return { ...frame, params: JSON.parse(inflateSync(Buffer.from(packed, "base64"))) };
}

/** Refuses unknown keys too: an AP would drop a misspelt one without a word. */
function closed(schema, root = schema) {
  if (typeof schema !== "object" || schema === null) return schema;
  if (Array.isArray(schema)) return schema.map((part) => closed(part, root));
  if (schema.allOf) {
    // Closed one by one, each half would refuse the other's keys.
    const halves = schema.allOf.map((half) => root.$defs[half.$ref?.split("/").at(-1)] ?? half);
    const properties = Object.assign({}, ...halves.map((half) => half.properties));
    return closed({ type: "object", properties }, root);
  }
  const copy = Object.fromEntries(
    Object.entries(schema).map(([key, part]) => [key, closed(part, root)]),
  );
  return copy.type === "object" && copy.properties
    ? { additionalProperties: false, ...copy }
    : copy;
}

/** Returns a check of a configuration against the schema of one release, or of every one. */
export function configSchemas(release = "") {
  const validators = filesIn("schema", `config-${release}`).map(([name, text]) => {
    const ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false }));
    return [name, ajv.compile(closed(JSON.parse(text)))];
  });
  assert.equal(validators.length, release ? 1 : 4);
  return (config) => {
    for (const [name, validate] of validators) {
      assert.ok(validate(config), `${name}: ${JSON.stringify(validate.errors)}`);
    }
  };
}
