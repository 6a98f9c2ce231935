import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { setTimeout as delay } from "node:timers/promises";
import { suite as uvuSuite } from "uvu";

export { default as assert } from "node:assert/strict";

export const ROOT = join(import.meta.dirname, "..", "..");
export const DEVICES = join(ROOT, "..", "shared", "devices");

export function findProgram(name) {
  return [...process.env.PATH.split(delimiter), "/usr/sbin"].map((folder) => join(folder, name))
    .find(existsSync);
}

function whatIsMissing(need) {
  if (need === "devices") return existsSync(DEVICES) ? null : "../shared/devices is absent";
  if (need === "namespaces") {
    return process.env.AIRLEDGER_TEST_OWN_NETWORK ? null : "making a network namespace needs root";
  }
  if (need.startsWith("AIRLEDGER_")) return process.env[need] ? null : `${need} is not set`;
  if (findProgram(need)) return null;
  // CI installs every program, so there a missing one is a fault and not a reason to skip.
  if (process.env.AIRLEDGER_TEST_REQUIRE_PROGRAMS) throw new Error(`${need} is not installed`);
  return `${need} is not installed`;
}

/** Runs the rest of a test file with its own mounts, and a network that reaches no real host. */
export function moveToOwnNetwork() {
  if (process.env.AIRLEDGER_TEST_OWN_NETWORK) return;
  const inside = ["--net", "--mount", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
  if (spawnSync("unshare", [...inside, "true"]).status !== 0) return;
  const { status } = spawnSync("unshare", [
    ...inside,
    Deno.execPath(),
    "run",
    "-A",
    Deno.mainModule,
  ], {
    stdio: "inherit",
    // A test server outside cannot be reached from there.
    env: { ...process.env, AIRLEDGER_TEST_OWN_NETWORK: "1", AIRLEDGER_TEST_EVENTSTORE_URL: "" },
  });
  process.exit(status ?? 1);
}

/** uvu prints an error's `details` as text, and says nothing at all if they are an object. */
function printable(error) {
  return typeof error?.details === "object" ? Object.assign(error, { details: undefined }) : error;
}

/** A uvu suite. `test.needing("curl", "devices")` skips, with the reason, where one is absent. */
export function suite(name) {
  const inner = uvuSuite(name);
  const test = (title, body) =>
    inner(title, () => Promise.try(body).catch((error) => Promise.reject(printable(error))));
  Object.assign(test, { run: inner.run, skip: inner.skip });
  test.needing = (...needs) => (title, body) => {
    const missing = needs.map(whatIsMissing).filter(Boolean);
    if (missing.length === 0) return test(title, body);
    console.log(`skipped "${title}": ${missing.join("; ")}`);
    test.skip(title, body);
  };
  return test;
}

export function scratch() {
  const path = mkdtempSync(join(tmpdir(), "airledger-test-"));
  return {
    path,
    file: (...names) => join(path, ...names),
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }),
  };
}

/** Waits for a truthy value. The deadline only turns a hang into a failure. */
export async function until(probe) {
  const deadline = Date.now() + 30_000;
  for (let tries = 0; Date.now() < deadline; tries++) {
    const value = await probe();
    if (value) return value;
    // A long wait must leave the CPU to what it waits for.
    await delay(Math.min(5 + tries, 60));
  }
  throw new Error(`Never became true: ${probe}`);
}

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };
