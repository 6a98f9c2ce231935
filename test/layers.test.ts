import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { assert, ROOT, suite } from "./support/harness.ts";

const test = suite("layers");

const SOURCE = join(ROOT, "src");
const INWARDS = ["cli", "simulator", "adapters", "app", "projections", "domain"];
/** It knows where the package is, so it must be one level down. Adapters may use it. */
INWARDS.splice(INWARDS.indexOf("app"), 0, "package-files.ts");
const PURE = ["domain", "projections"];

const files = readdirSync(SOURCE, { recursive: true }).filter((name) => /\.tsx?$/.test(name))
  .map((name) => ({
    name,
    layer: name.split(sep)[0],
    text: readFileSync(join(SOURCE, name), "utf8"),
  }));

const imports = files.flatMap(({ name, layer, text }) =>
  [...text.matchAll(
    /^(?:import|export)( type)? (?:[^;="(]* from )?"([^"]+)"|import\("([^"]+)"\)/gm,
  )]
    .map(([, typeOnly, fixed, dynamic]) => {
      const specifier = fixed ?? dynamic;
      const path = relative(SOURCE, join(SOURCE, dirname(name), specifier));
      return {
        name,
        layer,
        typeOnly,
        specifier,
        target: specifier.startsWith(".") ? path.split(sep)[0] : null,
      };
    })
);

const offences = (matches) =>
  imports.filter(matches).map(({ name, specifier }) => `${name}: ${specifier}`);

test("imports point inwards", () => {
  assert.deepEqual(new Set(files.map(({ layer }) => layer)), new Set([...INWARDS, "console"]));
  assert.ok(imports.some(({ layer, target }) => layer === "app" && target === "domain"));
  assert.deepEqual(
    offences(({ layer, target }) =>
      target && target !== ".." && INWARDS.indexOf(target) < INWARDS.indexOf(layer)
    ),
    [],
  );
});

test("the domain and the projections use no I/O, clock or randomness", () => {
  const allowed = ["zod", "ipaddr.js", "node:crypto"];
  assert.deepEqual(
    offences(({ layer, target, specifier }) =>
      PURE.includes(layer) && !target && !allowed.includes(specifier)
    ),
    [],
  );
  const impure = /Date\.now|new Date\(\)|[rR]andom[A-Z(]|setTimeout|\bfetch\(|\bDeno\./;
  assert.deepEqual(
    files.filter(({ layer, text }) => PURE.includes(layer) && impure.test(text)).map(({ name }) =>
      name
    ),
    [],
  );
});

test("the console takes only types and the API's path from the server", () => {
  assert.deepEqual(
    offences(({ layer, target, typeOnly, specifier }) =>
      layer === "console" && target && target !== layer && !typeOnly &&
      !specifier.endsWith("api-path.ts")
    ),
    [],
  );
});

test.run();
