// Runs on Node 20 with nothing installed, and on Deno.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** As a package, whose dependencies npm has put in place, and not as a checkout. */
export const isInstalled = root.split(/[\\/]/).includes("node_modules");

const onDeno = "deno" in process.versions;

export function fail(message) {
  console.error(`airledger: ${message}`);
  process.exit(1);
}

/** Installs the packages unless those of this lock file are there already. */
export function install() {
  if (isInstalled) return;
  const stamp = join(root, "node_modules", ".airledger-installed");
  const wanted = createHash("sha256").update(readFileSync(join(root, "package-lock.json")))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;

  console.error("airledger: installing packages");
  const options = { cwd: root, stdio: ["ignore", process.stderr, process.stderr] };
  const { status } = onDeno
    ? spawnSync(process.execPath, ["install"], options)
    // A shell finds npm.cmd on Windows. No package here needs its install script.
    : spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
      ...options,
      shell: true,
    });
  if (status !== 0) fail("could not install the packages");
  writeFileSync(stamp, wanted);
}

/** The binary itself: the `deno` package's own launcher does not pass signals on. */
function denoBinary() {
  if (onDeno) return process.execPath;
  const { platform, arch } = process;
  const target = `${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  try {
    const beside = createRequire(createRequire(import.meta.url).resolve("deno/package.json"));
    const manifest = beside.resolve(`@deno/${target}/package.json`);
    return join(dirname(manifest), platform === "win32" ? "deno.exe" : "deno");
  } catch {
    fail(`Deno is not available for ${target}`);
  }
}

/** Runs Deno, passes signals to it and exits as it does. */
export function runDeno(args) {
  const child = spawn(denoBinary(), args, {
    stdio: "inherit",
    env: { ...process.env, AIRLEDGER_LAUNCHER_PID: String(process.pid), DENO_NO_UPDATE_CHECK: "1" },
  });
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => child.kill(signal));
  if (process.env.npm_lifecycle_event) stopWithParent(child);
  child.on("error", (error) => fail(`could not run Deno: ${error.message}`));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

/** npm cannot pass on a signal that kills it outright. */
function stopWithParent(child) {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && child.kill("SIGTERM"), 250);
}
