import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { denoOptions } from "../../bin/deno-options.mjs";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { sha256 } from "../../src/domain/shared/fingerprint.ts";
import { assert, ROOT, scratch, suite, until } from "../support/harness.ts";
import { output, run, spawnController } from "../support/processes.ts";

const test = suite("the package");

test.needing("npm", "node")(
  "packed and put in place elsewhere, it runs the demo, console and agent included",
  async () => {
    using folder = scratch();
    await output(["npm", "pack", "--pack-destination", folder.path], { cwd: ROOT });
    const [tarball] = readdirSync(folder.path);
    // What `npm install` would do, with no registry: the product's dependencies, and no others.
    const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
    const needed = Object.keys(packages)
      .filter((path) =>
        path.lastIndexOf("node_modules") === 0 && !packages[path].dev &&
        existsSync(join(ROOT, path))
      );
    const copy = (...flags) =>
      output(["cp", "-rL", "--parents", ...flags, ...needed, folder.path], { cwd: ROOT });
    await copy("--link").catch(() => copy());
    const home = folder.file("node_modules", "airledger");
    mkdirSync(home);
    await output(["tar", "xzf", folder.file(tarball), "-C", home, "--strip-components=1"]);
    assert.deepEqual(
      ["LICENSE", "deploy/airledger.service", "test"].map((name) => existsSync(join(home, name))),
      [true, true, false],
    );

    await using site = await spawnController(folder.file("data, of a site"), {
      command: ["node", join(home, "bin", "airledger.mjs"), "demo"],
      env: { AIRLEDGER_AGENT: "on", LD_LIBRARY_PATH: folder.path },
      cwd: folder.path,
    });
    assert.match((await httpRequest(`${site.url}/console.js`)).body, /Access points online/);
    const { version } = await until(async () => {
      const { json } = await site.request("GET", "/access-points/02a1ed000001/agent");
      return json.status === "running" && json;
    });
    const agent = await httpRequest(`https://${site.gateway.address}/agent/${version}.sh`, {
      ca: site.gateway.ca,
      ...await site.enrol(),
    });
    assert.equal(sha256(agent.body), version);
    assert.doesNotMatch(site.printed.stderr, /"level":"error"|Requires \w+ access/);
  },
);

test("the controller may read and write its own places, and no others", async () => {
  using folder = scratch();
  const [data, keys, other] = ["data", "keys", "other"].map((name) => folder.file(name));
  const env = {
    AIRLEDGER_EVENTSTORE_URL: `esdb://db?tls=true&tlsCAFile=${join(other, "db.pem")}`,
    AIRLEDGER_KEY_FILE: join(keys, "key"),
    AIRLEDGER_NATS_CA_FILE: join(other, "ca.pem"),
  };
  const asks = [
    ["write", data],
    ["write", keys],
    ["read", join(other, "ca.pem")],
    ["read", join(other, "db.pem")],
    ["read", ROOT],
    ["write", ROOT],
    ["read", other],
    ["write", join(other, "ca.pem")],
  ];
  const script = `console.log([...${
    JSON.stringify(asks)
  }.map(([name, path]) => ({ name, path })), { name: "run", command: "sh" }, { name: "ffi" }]
    .map((ask) => Number(Deno.permissions.querySync(ask).state === "granted")).join(""))`;
  const { stdout, stderr } = await run([
    Deno.execPath(),
    "run",
    ...denoOptions(["serve", `--data-dir=${data}`], env),
    "-",
  ], { input: script });
  assert.equal(stdout, "1111100000\n", stderr);
});

test.run();
