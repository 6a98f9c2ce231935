import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { V8_FLAGS } from "../bin/deno-options.mjs";
import { httpRequest } from "../src/adapters/system/http-client.ts";
import { newSecret } from "../src/app/runtime/random.ts";
import { ApiClient } from "../src/cli/api-client.ts";
import type { ServeSetting } from "../src/controller/config.ts";
import { sha256 } from "../src/domain/shared/fingerprint.ts";
import type { Target } from "./target.ts";

const NODE = join(import.meta.dirname!, "stepped-node.ts");

/** Empty for SQLite. The run leaves its streams on that server. */
export const EVENTSTORE_URL = process.env.AIRLEDGER_TEST_EVENTSTORE_URL ?? "";

export interface ControllerProcess extends Required<Target> {
  api: ApiClient;
  /** A sample from /metrics, named with its labels; 0 if it is not there yet. */
  metric(sample: string): Promise<number>;
  /** By its clock. */
  now(): number;
  stop(): Promise<void>;
}

async function readyPorts(child: ChildProcess): Promise<{ apPort: number; consolePort: number }> {
  const lines: string[] = [];
  for await (const line of createInterface({ input: child.stderr! })) {
    if (line.includes('"Ready"')) return JSON.parse(line);
    lines.push(line);
  }
  throw new Error(`The controller did not start:\n${lines.join("\n")}`);
}

export function settingsFor(dataDir: string): Partial<Record<ServeSetting, string>> {
  return {
    dataDir,
    hostname: "localhost",
    // These APs send no agent reports, so it would be installed again and again.
    agent: "off",
    apListen: "127.0.0.1:0",
    consoleListen: "127.0.0.1:0",
    eventstoreUrl: EVENTSTORE_URL,
    eventstorePrefix: `bench_${sha256(dataDir).slice(0, 16)}`,
  };
}

/** A controller on loopback, in a process of its own, whose clock starts at `time`. */
export async function startControllerProcess(
  dataDir: string,
  time: number,
): Promise<ControllerProcess> {
  const token = newSecret(32);
  const child = spawn(process.execPath, [
    "run",
    "-A",
    V8_FLAGS,

    NODE,
    String(time),
  ], {
    env: {
      ...process.env,
      AIRLEDGER_LAUNCHER_PID: String(process.pid),
      SETTINGS: JSON.stringify({ ...settingsFor(dataDir), adminToken: token }),
    },
  });
  const printed = createInterface({ input: child.stdout });
  const exited = once(child, "exit");
  const { apPort, consolePort } = await readyPorts(child);
  child.stderr!.resume();
  const url = `http://127.0.0.1:${consolePort}`;
  let offset = time - Date.now();
  const metric = async (sample: string): Promise<number> => {
    const { body } = await httpRequest(`${url}/metrics`);
    const line = body.split("\n").find((line) => line.startsWith(`${sample} `));
    return Number(line?.slice(sample.length) ?? 0);
  };
  return {
    api: new ApiClient({ url, token }),
    gateway: { address: `localhost:${apPort}`, ca: readFileSync(join(dataDir, "ca.pem"), "utf8") },
    pid: child.pid!,
    metric,
    handled: () => metric("airledger_kpi_samples_total"),
    now: () => Date.now() + offset,
    async skip(milliseconds) {
      offset += milliseconds;
      child.stdin.write(`${milliseconds}\n`);
      while ((await once(printed, "line"))[0] !== "skipped");
    },
    async stop() {
      if (child.exitCode === null) child.kill("SIGTERM");
      await exited;
    },
  };
}
