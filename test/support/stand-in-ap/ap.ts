// An AP made of real dropbear, BusyBox, openssl and curl, in namespaces of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { BOARDS, greeting } from "../../../src/simulator/boards.ts";
import { ROOT, scratch, until } from "../harness.ts";
import { linkedNetwork } from "../network.ts";
import { SERIAL } from "../operator.ts";
import { makeAuthority } from "../pki.ts";
import { output, run } from "../processes.ts";
import { COLOUR_LEDS, layLeds } from "./leds.ts";
import { layRoot, releaseLine } from "./root.ts";

export const STAND_IN_NEEDS = ["namespaces", "dropbear", "busybox", "openssl", "curl", "dig"];

const JAIL = `set -e; cd "$1"
for folder in /usr/lib /usr/lib64; do [ ! -d $folder ] || mount -o bind,ro $folder .$folder; done
mount -o bind,ro "$2" repo; mount -o bind,ro "$3" deno
mount -t proc proc proc; rm -rf tmp/*; mount -t tmpfs tmpfs dev
mount -t sysfs -o ro sysfs lab/sysfs; mount -o bind state/uptime proc/uptime
mknod dev/null c 1 3; mknod dev/urandom c 1 9
exec chroot . /lab/init.sh`;

/**
 * `clockError` is in seconds, and goes when the AP is given `ntpServer`. Its uptime stands still
 * but for `skip`.
 */
export async function startStandIn(options = {}) {
  const { version = "v4.2.7", serial = SERIAL, password = "openwifi", board = "cig,wf196" } =
    options;
  const { clockError = 0, ntpServer = "time.google.com", leds = COLOUR_LEDS } = options;
  await using owned = new AsyncDisposableStack();
  const folder = owned.use(scratch());
  const network = owned.use(await linkedNetwork(serial));
  const root = folder.file("root");
  const path = (name) => join(root, name);
  const write = (name, text = "") => fs.writeFileSync(path(name), text);
  const read = (name) => {
    try {
      return fs.readFileSync(path(name), "utf8");
    } catch (error) {
      if (error.code === "ENOENT") return null;
      throw error;
    }
  };

  const maker = await makeAuthority(folder, "Maker");
  const birth = await maker.issue(serial);
  for (const name of ["certificates", "state"]) fs.mkdirSync(path(name), { recursive: true });
  write("certificates/key.pem", birth.key);
  write("certificates/cert.pem", birth.cert);
  write("certificates/cas.pem", maker.certificate);
  write("state/board", board);
  write("state/calls");
  write("state/clock-error", String(clockError));
  write("state/ntp-server", ntpServer);
  write("state/greeting.json", JSON.stringify(greeting(BOARDS[0], serial, 1, "coldboot")));
  write("state/next-release", releaseLine(version));
  layLeds(path("state/leds"), leds);
  await output(network.inside("ip", "route", "add", "default", "via", network.nearAddress));

  let uptime = 1_000;
  write("state/uptime");
  // In place, so that a reader never finds it empty.
  const skip = (seconds) =>
    fs.writeFileSync(path("state/uptime"), `${uptime += seconds}.00 0.00\n`, { flag: "r+" });
  skip(0);

  let [jail, stopping] = [null, false];
  const living = (async () => {
    while (!stopping) {
      const release = read("state/next-release")?.trim();
      if (release) layRoot(root, { release, serial, password });
      fs.rmSync(path("state/next-release"), { force: true });
      const namespaces = ["unshare", "--mount", "--pid", "--kill-child"];
      const [program, ...args] = network.inside(...namespaces, "sh", "-c", JAIL, "sh");
      jail = spawn(program, [...args, root, ROOT, Deno.execPath()], { stdio: "inherit" });
      await once(jail, "exit");
    }
  })();
  owned.defer(async () => {
    stopping = true;
    jail.kill("SIGKILL");
    await living;
  });

  const calls = (pattern) => read("state/calls").split("\n").filter((call) => pattern.test(call));
  const untilBoots = (count) => until(() => calls(/^boot$/).length >= count);
  await untilBoots(1);
  return Object.assign(owned.move(), {
    ...{ serial, birth, maker, network, path, read, write, calls, untilBoots, skip },
    ...{
      address: network.farAddress,
      range: network.range,
      controllerAddress: network.nearAddress,
    },
    uptime: () => uptime,
    remove: (name) => fs.rmSync(path(name), { force: true, recursive: true }),
    /** Runs a line in the AP's shell. */
    shell(line) {
      const init = fs.readFileSync(`/proc/${jail.pid}/task/${jail.pid}/children`, "utf8").trim();
      const enter = ["nsenter", "-t", init, "-m", "-n", "-p", "-r", "-w"];
      return run([...enter, "/bin/sh", "-c", `PATH=/usr/bin:/bin; ${line}`]);
    },
  });
}
