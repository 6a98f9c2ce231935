import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { assert, ROOT, suite } from "./support/harness.ts";

const test = suite("layers");

const SOURCE = join(ROOT, "src");
const INWARDS = ["cli", "controller", "simulator", "adapters", "app", "projections", "domain"];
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
        path,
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

/** The first cycle among the pairs, as the names along it. */
function cycleIn(pairs) {
  const next = Map.groupBy(pairs.filter(([from, to]) => from !== to), ([from]) => from);
  const cleared = new Set();
  const walk = (trail) => {
    const last = trail.at(-1);
    if (trail.indexOf(last) < trail.length - 1) return trail.slice(trail.indexOf(last));
    if (cleared.has(last)) return null;
    for (const [, to] of next.get(last) ?? []) {
      const cycle = walk([...trail, to]);
      if (cycle) return cycle;
    }
    cleared.add(last);
    return null;
  };
  return [...next.keys()].map((start) => walk([start])).find(Boolean) ?? null;
}

/** A layer's folders are its subjects; what is below them belongs to the subject. */
const folderOf = (name) => name.split(sep).slice(0, 2).join(sep);
const ownImports = imports.filter(({ target }) => target && target !== "..");

test("no file imports itself by way of others, even for a type", () => {
  assert.deepEqual(cycleIn([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
  assert.deepEqual(cycleIn(ownImports.map(({ name, path }) => [name, path])), null);
});

test("no two folders depend on each other", () => {
  assert.deepEqual(
    cycleIn(ownImports.map(({ name, path }) => [folderOf(name), folderOf(path)])),
    null,
  );
});

test("every file of the app layer is in the folder of its subject", () => {
  assert.deepEqual(files.filter(({ name }) => dirname(name) === "app").map(({ name }) => name), []);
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
