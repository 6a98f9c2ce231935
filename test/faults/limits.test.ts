import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("input past the limits, on every route");

const routeFor = (path) => path.replace("{kind}", "radios").replace(/{\w+}/g, SERIAL);

async function operationsOf(site) {
  const { paths } = await site.get("/openapi.json");
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
    }))
  );
}

test("a body that is too large, too deep or no JSON is refused, with the cause", async () => {
  await using site = await startSite();
  const takers = (await operationsOf(site)).filter(({ requestBody }) => requestBody);
  assert.ok(takers.length > 40);
  const before = (await site.events()).length;
  for (const { method, path, requestBody: { content } } of takers) {
    const route = routeFor(path) + (path.endsWith("/leases") ? "?prefixes=903cb3" : "");
    const [type] = Object.keys(content);
    const refusal = async (body, headers) => {
      const { status, json } = await site.request(method, route, {
        body,
        headers: { "Content-Type": `${type}; boundary=x`, ...headers },
      });
      return `${method} ${path}: ${status} ${json.detail}`;
    };
    // The length alone is enough: the body is never sent.
    assert.match(await refusal("", { "Content-Length": 2 ** 30 }), /: 413 .*\d/);
    if (type !== "application/json") continue;
    assert.match(await refusal('{"a":'.repeat(5_000) + "1" + "}".repeat(5_000)), /: 400 .*\w/);
    assert.match(await refusal("{"), /: 400 .*JSON/);
  }
  await assert.rejects(site.post("/access-points", { mac: "ff:ff:ff:ff:ff:ff" }), /broadcast/);
  assert.equal((await site.events()).length, before);
});

test("a parameter that is far too long or too high is refused by name", async () => {
  await using site = await startSite();
  let checked = 0;
  for (const { method, path, parameters = [] } of await operationsOf(site)) {
    const others = parameters.filter(({ required, in: place }) => required && place === "query");
    for (const { name } of parameters.filter(({ in: place }) => place === "query")) {
      const query = {
        ...Object.fromEntries(others.map(({ name }) => [name, "2026-01-01T00:00:00Z"])),
        [name]: "9".repeat(3_000),
      };
      const route = `${routeFor(path)}?${new URLSearchParams(query)}`;
      const { status, json } = await site.request(method, route);
      assert.deepEqual([status, json.detail?.includes(name), json.detail?.length < 1_000], [
        400,
        true,
        true,
      ], `${path} ${name}: ${json.detail}`);
      checked++;
    }
  }
  assert.ok(checked > 100);
});

test.run();
