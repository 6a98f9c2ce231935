// Stands in for the uCentral client inside the jail. It reads the files that the running release
// would, and its `upgrade` and `factory` keep only what the stock commands keep.
import { Buffer } from "node:buffer";
import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { WebSocket } from "ws";

const read = (path) => readFileSync(path, "utf8").trim();
const inEtc = (name) => `/etc/ucentral/${name}`;
const isNew = existsSync("/usr/bin/est_client");
const [cert, ca] = (isNew ? ["operational.pem", "operational.ca"] : ["cert.pem", "cas.pem"]).map(
  inEtc,
);
const { server, port } = JSON.parse(read(inEtc("gateway.json")));
const tls = { cert: read(cert), ca: read(ca), key: read(inEtc("key.pem")) };
const greeting = JSON.parse(read("/state/greeting.json"));
const { serial } = greeting;
let reason = existsSync("/tmp/ucentral.restart") ? "recovery" : "coldboot";
let uuid = existsSync("/etc/ucentral/uuid") && reason === "recovery" ? +read(inEtc("uuid")) : 1;
rmSync("/tmp/ucentral.restart", { force: true });
if (reason !== "recovery") writeFileSync("/tmp/ucentral.uci", "");
let send = null;
let oneAtATime = Promise.resolve();

const run = (program, ...args) =>
  new Promise((resolve) =>
    execFile(program, args, (error, result) => resolve({ error: error?.code ?? 0, result }))
  );

/** The stock commands act ten seconds after their marker. This one goes on once the tool is done. */
async function keepAndThen(archive, command) {
  const kept = ["key.pem", "cert.pem", "gateway.json"].map(inEtc);
  await run("tar", "czf", archive, ...new Set([...kept, cert, ca]));
  writeFileSync("/ucentral.upgrade", "");
  const wait = "for _ in $(seq 100); do ps | grep -q '[t]ool.sh prepare' && usleep 100000; done";
  return () => run("sh", "-c", `${wait}; ${command}`);
}

function noteLedsOff(off) {
  const others = read("/etc/config/system").replace(/\n.*leds_off=.*/, "");
  writeFileSync("/etc/config/system", `${others}\n${off ? "system.@system[-1].leds_off=1\n" : ""}`);
}

const COMMANDS = {
  configure(params) {
    uuid = params.uuid;
    writeFileSync(inEtc("uuid"), String(uuid));
    noteLedsOff(!params.config.unit["leds-active"]);
    return { text: "Success" };
  },
  leds({ pattern }) {
    if (pattern !== "blink") noteLedsOff(pattern === "off");
  },
  script: ({ script }) =>
    oneAtATime = oneAtATime.then(() => {
      writeFileSync("/tmp/script.cmd", Buffer.from(script, "base64"));
      return run("sh", "/tmp/script.cmd");
    }),
  async upgrade({ uri, "use-local-certificates": local }) {
    const image = "/tmp/ucentral.upgrade";
    const own = local ? ["--cacert", ca, "--cert", cert, "--key", inEtc("key.pem")] : [];
    const { error } = isNew
      ? await run("curl", "-fL", ...own, "-o", image, uri)
      : await run("wget", "-O", image, uri);
    writeFileSync("/state/last-uri", uri);
    if (error) return { error: 2, text: `Download failed, cmd ${uri}` };
    if (existsSync("/state/tamper")) writeFileSync(image, "x", { flag: "a" });
    return { next: await keepAndThen("/upgrade.tgz", `sysupgrade -f /upgrade.tgz ${image}`) };
  },
  factory: async () => ({ next: await keepAndThen("/sysupgrade.tgz", "jffs2reset -y -r -k") }),
};

function dial() {
  const socket = new WebSocket(`wss://${server}:${port}/`, "ucentral-broker", tls);
  send = (frame) => socket.send(JSON.stringify({ jsonrpc: "2.0", ...frame }));
  socket.on("open", () => {
    const [, firmware] = /'(.*)'/.exec(read("/etc/openwrt_release"));
    send({ method: "connect", params: { ...greeting, firmware, reason, uuid } });
    reason = "socket";
    writeFileSync("/tmp/connected", String(Math.floor(Date.now() / 1000)));
    writeFileSync("/tmp/tried", "");
  });
  socket.on("message", async (data) => {
    const { id, method, params } = JSON.parse(data);
    const { next, ...status } = await COMMANDS[method]?.(params) ?? {};
    send({ id, result: { serial, uuid, status: { error: 0, ...status } } });
    await next?.();
  });
  socket.on("error", ({ message }) => console.error(message));
  socket.on("close", () => {
    rmSync("/tmp/connected", { force: true });
    writeFileSync("/tmp/tried", "");
    setTimeout(dial, 300);
  });
}

setInterval(() => {
  for (const name of readdirSync("/tmp").filter((name) => name.startsWith("send-")).sort()) {
    const { method, params } = JSON.parse(read(`/tmp/${name}`));
    rmSync(`/tmp/${name}`);
    if (existsSync("/tmp/connected")) send({ method, params: { ...params, serial, uuid } });
  }
}, 50);

dial();
