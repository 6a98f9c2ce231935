import { readFileSync } from "node:fs";
import process from "node:process";
import { parse } from "yaml";
import { assert, suite } from "../support/harness.ts";
import { CONTRACT, departures } from "../support/owgw/contract.ts";

const test = suite("the gateway's published API");

test("the stand-in's check finds a wrong type, a wrong word and an unknown field", () => {
  const { body } = CONTRACT.owgw["POST /device/{serialNumber}/leds"];
  assert.deepEqual(departures(body, { serialNumber: "a", pattern: "on", duration: 1 }, "leds"), []);
  assert.deepEqual(departures(body, { serialNumber: 1, pattern: "dim", serial: "a" }, "leds"), [
    "leds.serialNumber is 1",
    'leds.pattern is "dim"',
    "leds.serial is unknown",
  ]);
});

/** Where a shape of ours says more than, or other than, a schema of TIP's. */
function unfounded(document, shape, given, place) {
  const alternatives = (schema) =>
    schema.$ref
      ? alternatives(schema.$ref.split("/").slice(1).reduce((part, key) => part[key], document))
      : schema.content
      ? alternatives(schema.content["application/json"].schema)
      : (schema.oneOf ?? schema.allOf)?.flatMap(alternatives) ?? [schema];
  const schemas = given.filter(Boolean).flatMap(alternatives);
  if (typeof shape === "string") return schemas.some(({ type }) => type === shape) ? [] : [place];
  if (Array.isArray(shape)) {
    return schemas.some((schema) => shape.every((word) => schema.enum?.includes(word)))
      ? []
      : [place];
  }
  if (shape.each) {
    return unfounded(
      document,
      shape.each,
      schemas.map(({ items }) => items),
      `${place}[]`,
    );
  }
  return Object.entries(shape).flatMap(([name, part]) =>
    unfounded(
      document,
      part,
      schemas.map(({ properties }) => properties?.[name]),
      `${place} ${name}`,
    )
  );
}

test.needing("AIRLEDGER_TEST_OWSEC_API", "AIRLEDGER_TEST_OWGW_API")(
  "the table that the stand-in checks against agrees with TIP's OpenAPI files",
  () => {
    for (const [service, operations] of Object.entries(CONTRACT)) {
      const file = process.env[`AIRLEDGER_TEST_${service.toUpperCase()}_API`];
      const document = parse(readFileSync(file, "utf8"), { uniqueKeys: false });
      for (const [route, { query = {}, body = {}, reply = {} }] of Object.entries(operations)) {
        const [method, path] = route.split(" ");
        const { parameters = [], requestBody, responses } =
          document.paths[path][method.toLowerCase()];
        const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
        assert.deepEqual([
          ...unfounded(document, query, [{ properties }], `${route} query`),
          ...unfounded(document, body, [requestBody], `${route} body`),
          ...unfounded(document, reply, [responses[200]], `${route} reply`),
        ], []);
      }
    }
  },
);

test.run();
