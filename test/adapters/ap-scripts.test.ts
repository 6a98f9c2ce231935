import { Buffer } from "node:buffer";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { requestFrame } from "../../src/adapters/wss/request-frame.ts";
import { assert, scratch, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { run } from "../support/processes.ts";
import { startSite } from "../support/site.ts";

const test = suite("scripts for APs, on BusyBox");
const onBusyBox = test.needing("busybox", "curl");

const OLD = '{"server":"old.example","port":15002}';

/** Runs a request's script with /etc and /tmp in a folder, and the AP's services faked. */
function runOnAp(root, request, { connects = true } = {}) {
  mkdirSync(root.file("etc", "init.d"), { recursive: true });
  const restart = `#!/bin/sh\n(cat ${root.file("etc/ucentral/gateway.json")}; echo) >>${
    root.file("restarts")
  }\n`;
  writeFileSync(root.file("etc", "init.d", "ucentral"), restart, { mode: 0o755 });
  const applets = ["tr", "sed", "grep", "cp", "mv", "seq", "mkdir"];
  const prelude = [
    ...applets.map((name) => `${name}() { busybox ${name} "$@"; }`),
    "sleep() { :; }",
    `ubus() { echo '{"${connects ? "" : "dis"}connected": 3}'; }`,
  ];
  const { params } = JSON.parse(requestFrame(SERIAL, 1, request));
  const script = Buffer.from(params.script, "base64").toString()
    .replace(/(?<=[ =>"])\/(etc|tmp)\//g, `${root.path}/$1/`);
  // On an AP the restart goes on after the script has answered.
  const waited = script.replace("2>&1 &", "2>&1 & wait");
  writeFileSync(root.file("script"), [...prelude, waited].join("\n"));
  return run(["busybox", "sh", root.file("script")]);
}

function apWith(gateway) {
  const root = scratch();
  mkdirSync(root.file("etc", "ucentral"), { recursive: true });
  for (const name of ["gateway.json", "gateway.flash"]) {
    writeFileSync(root.file("etc", "ucentral", name), gateway);
  }
  const json = (name) => JSON.parse(readFileSync(root.file("etc", "ucentral", name), "utf8"));
  const restarts = () =>
    existsSync(root.file("restarts"))
      ? readFileSync(root.file("restarts"), "utf8").trim().split("\n").map((line) =>
        JSON.parse(line).server
      )
      : [];
  return Object.assign(root, { json, restarts });
}

const moveTo = ({ controller, gateway }, authority = gateway.ca) => ({
  kind: "move",
  endpoint: { name: "b", host: "localhost", port: controller.apPort },
  authority,
});

onBusyBox("a move changes only the server and port, however the file is laid out", async () => {
  await using site = await startSite();
  const others = { cert: "/etc/ucentral/old.example.pem", valid: true, hostname_validate: 1 };
  const layouts = [
    JSON.stringify({ server: "old.example", port: 15002, ...others }),
    JSON.stringify({ port: "15002", ...others, server: "old.example" }, null, "\t"),
    JSON.stringify({ ...others, server: "old.example", port: 1 }, null, 2),
    JSON.stringify({ server: "old.example", ...others }),
  ];
  for (const layout of layouts) {
    using ap = apWith(layout);
    assert.deepEqual(await runOnAp(ap, moveTo(site)), { code: 0, stdout: "", stderr: "" });
    const expected = { ...others, server: "localhost", port: site.controller.apPort };
    assert.deepEqual([ap.json("gateway.json"), ap.json("gateway.flash")], [expected, expected]);
    assert.deepEqual(ap.restarts(), ["localhost"]);
  }
});

onBusyBox(
  "an AP that cannot verify the node stays, and one that cannot connect goes back",
  async () => {
    await using site = await startSite();
    await using stranger = await startSite();
    using ap = apWith(OLD);
    const { code, stdout } = await runOnAp(ap, moveTo(site, stranger.gateway.ca));
    assert.match(stdout, /^The AP cannot reach localhost:\d+: curl: /);
    assert.deepEqual([code, ap.restarts(), ap.json("gateway.json")], [1, [], JSON.parse(OLD)]);

    await runOnAp(ap, moveTo(site), { connects: false });
    assert.deepEqual(ap.restarts(), ["localhost", "old.example"]);
    assert.deepEqual(ap.json("gateway.flash"), JSON.parse(OLD));
  },
);

onBusyBox("a node's name stays text in the endpoint list", async () => {
  using ap = apWith(OLD);
  const name = `'; touch x; $(touch x) \`touch x\` \\n é`;
  const list = { endpoints: [{ name, host: "a.example", port: 1 }], intendedNode: name };
  assert.equal((await runOnAp(ap, { kind: "endpoints", ...list })).code, 0);
  assert.deepEqual(JSON.parse(readFileSync(ap.file("tmp/airledger/endpoints.json"), "utf8")), list);
  const endpoint = { name, host: "a/;b", port: 1 };
  assert.throws(() => requestFrame(SERIAL, 1, { kind: "move", endpoint }), /not a host name/);
});

test.run();
