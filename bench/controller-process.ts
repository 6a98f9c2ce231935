import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { httpRequest } from "../src/adapters/system/http-client.ts";
import { newSecret } from "../src/app/random.ts";
import { ApiClient } from "../src/cli/api-client.ts";
import { sha256 } from "../src/domain/fingerprint.ts";
import type { Gateway } from "../src/simulator/est-client.ts";

const MAIN = join(import.meta.dirname!, "..", "src", "cli", "main.ts");

/** Empty for SQLite. The run leaves its streams on that server. */
export const EVENTSTORE_URL = process.env.AIRLEDGER_TEST_EVENTSTORE_URL ?? "";

export interface ControllerProcess {
  api: ApiClient;
  gateway: Gateway;
  /** A sample from /metrics, named with its labels; 0 if it is not there yet. */
  metric(sample: string): Promise<number>;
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

/** A controller on loopback, in a process of its own, that inherits no settings. */
export async function startControllerProcess(dataDir: string): Promise<ControllerProcess> {
  const token = newSecret(32);
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("AIRLEDGER_"));
  const child = spawn(process.execPath, ["run", "-A", MAIN, "serve"], {
    stdio: ["ignore", "ignore", "pipe"],
    env: {
      ...Object.fromEntries(inherited),
      AIRLEDGER_DATA_DIR: dataDir,
      AIRLEDGER_HOSTNAME: "localhost",
      AIRLEDGER_AP_LISTEN: "127.0.0.1:0",
      AIRLEDGER_CONSOLE_LISTEN: "127.0.0.1:0",
      AIRLEDGER_ADMIN_TOKEN: token,
      AIRLEDGER_EVENTSTORE_URL: EVENTSTORE_URL,
      AIRLEDGER_EVENTSTORE_PREFIX: `bench_${sha256(dataDir).slice(0, 16)}`,
    },
  });
  const exited = once(child, "exit");
  const { apPort, consolePort } = await readyPorts(child);
  child.stderr!.resume();
  const url = `http://127.0.0.1:${consolePort}`;
  return {
    api: new ApiClient({ url, token }),
    gateway: { address: `localhost:${apPort}`, ca: readFileSync(join(dataDir, "ca.pem"), "utf8") },
    async metric(sample) {
      const { body } = await httpRequest(`${url}/metrics`);
      const line = body.split("\n").find((line) => line.startsWith(`${sample} `));
      return Number(line?.slice(sample.length) ?? 0);
    },
    async stop() {
      child.kill("SIGTERM");
      await exited;
    },
  };
}
