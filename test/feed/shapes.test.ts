import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { asyncApiDocument, dataSchema, EVENT_TYPES } from "../../src/projections/feed/schemas.ts";
import { newAjv } from "../support/feed.ts";
import { assert, ROOT, suite } from "../support/harness.ts";
import { breaksBetween } from "../support/schema-changes.ts";
import { releasedLines, unreleasedLines } from "./release-shapes.ts";

const test = suite("event shapes");

test("no released shape has changed incompatibly", () => {
  const released = releasedLines().map((line) => JSON.parse(line));
  assert.ok(released.length > 100);
  const breaks = released.flatMap((was) => {
    if (!EVENT_TYPES.includes(was.title)) return [`${was.title} is gone`];
    const is = dataSchema(was.title);
    return breaksBetween(was, is, was.title, is.$id !== was.$id);
  });
  assert.deepEqual(breaks, []);
  const advice = "run: node bin/deno.mjs run -A test/feed/release-shapes.ts";
  assert.deepEqual(unreleasedLines().map((line) => JSON.parse(line).title), [], advice);
});

test("the check tells a break from an addition", () => {
  const shape = z.object({
    id: z.string(),
    time: z.iso.datetime(),
    kind: z.enum(["a", "b"]),
    rows: z.array(z.object({ n: z.int() })).nullable(),
  });
  const schema = (type) => z.toJSONSchema(type, { target: "draft-7", io: "input" });
  const breaks = (changed, upcast) =>
    breaksBetween(schema(shape), schema(changed), "E", upcast).join();
  assert.equal(
    breaks(shape.extend({ more: z.int().optional(), kind: z.enum(["a", "b", "c"]) })),
    "",
  );
  assert.equal(breaks(shape.extend({ more: z.int() }), true), "");
  assert.match(breaks(shape.extend({ more: z.int() })), /E.more .* upcaster/);
  assert.equal(breaks(shape.omit({ id: true }), true), "E.id is gone");
  assert.equal(breaks(shape.partial({ id: true })), "E.id may be absent");
  assert.equal(breaks(shape.extend({ id: z.int() })), "E.id has another type");
  assert.equal(breaks(shape.extend({ id: z.string().nullable() })), "E.id has another type");
  assert.equal(breaks(shape.extend({ time: z.string() })), "E.time has another format");
  assert.equal(breaks(shape.extend({ kind: z.enum(["a"]) })), "E.kind has lost a value");
  assert.match(
    breaks(shape.extend({ rows: z.array(z.object({ n: z.number() })).nullable() })),
    /E.rows/,
  );
  assert.equal(
    breaks(shape.extend({ rows: shape.shape.rows.unwrap() })),
    "E.rows has another type",
  );
});

test("the AsyncAPI document is valid by the published schema", () => {
  const path = join(ROOT, "node_modules/@asyncapi/specs/schemas/3.0.0-without-$id.json");
  const validate = newAjv().compile(JSON.parse(readFileSync(path, "utf8")));
  const document = asyncApiDocument("1.0.0");
  assert.ok(validate(document), JSON.stringify(validate.errors?.slice(0, 3)));
  assert.equal(validate({ ...document, operations: { publish: { action: "shout" } } }), false);
  assert.doesNotMatch(JSON.stringify(document), /\$sealed|definitions/);
});

test.run();
