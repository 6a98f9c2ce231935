import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { denoOptions } from "../../bin/deno-options.mjs";
import { logSettings } from "./eventstoredb.ts";
import { ROOT, until } from "./harness.ts";
import { ADMIN_TOKEN, Operator } from "./operator.ts";

const MAIN = join(ROOT, "src/cli/main.ts");
export const AIRLEDGER = [Deno.execPath(), "run", MAIN];

/** Gives the product the permissions that its launcher would. */
function asLaunched(command, env) {
  const at = command.indexOf(MAIN);
  return at < 0 ? command : command.toSpliced(at, 0, ...denoOptions(command.slice(at + 1), env));
}

/** A developer's own settings and proxies must not reach the programs under test. */
function environment(extra) {
  const inherited = Object.entries(process.env).filter(([name]) =>
    !/^AIRLEDGER_|_proxy$/i.test(name)
  );
  return { ...Object.fromEntries(inherited), ...extra };
}

/** Runs a program to its end. `code` is its exit code. */
export function run(command, { input = "", env, cwd, timeout = 60_000 } = {}) {
  const [program, ...args] = asLaunched(command, environment(env));
  return new Promise((resolve) => {
    const options = { cwd, env: environment(env), timeout };
    const child = execFile(
      program,
      args,
      options,
      (error, stdout, stderr) =>
        resolve({ code: error ? error.code ?? error.signal : 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

export async function output(command, options) {
  const { code, stdout, stderr } = await run(command, options);
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}: ${stderr}${stdout}`);
  return stdout;
}

/** A controller in a process of its own, with its operator. */
export async function spawnController(
  dataDir,
  { command = [...AIRLEDGER, "serve"], env, cwd = ROOT } = {},
) {
  const { eventstoreUrl = "", eventstorePrefix = "" } = logSettings(dataDir);
  const variables = environment({
    AIRLEDGER_DATA_DIR: dataDir,
    AIRLEDGER_HOSTNAME: "localhost",
    AIRLEDGER_AP_LISTEN: "127.0.0.1:0",
    AIRLEDGER_CONSOLE_LISTEN: "127.0.0.1:0",
    AIRLEDGER_ADMIN_TOKEN: ADMIN_TOKEN,
    AIRLEDGER_AGENT: "off",
    AIRLEDGER_EVENTSTORE_URL: eventstoreUrl,
    AIRLEDGER_EVENTSTORE_PREFIX: eventstorePrefix,
    ...env,
  });
  const [program, ...args] = asLaunched(command, variables);
  const child = spawn(program, args, { cwd, env: variables });
  const printed = { stdout: "", stderr: "" };
  for (const name in printed) child[name].on("data", (chunk) => printed[name] += chunk);
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);
  await until(() => {
    if (child.exitCode !== null) throw new Error(`The controller exited: ${printed.stderr}`);
    return printed.stdout.includes("Sealing key");
  });
  const operator = new Operator({
    consoleUrl: /Console +(\S+)\//.exec(printed.stdout)[1],
    apPort: /option 224 +\S+:(\d+)/.exec(printed.stdout)[1],
    ca: readFileSync(join(dataDir, "ca.pem"), "utf8"),
  });
  const stop = (signal) => {
    // After child.kill, Deno reports the signal even if the child handled it and exited with 0.
    if (child.exitCode === null && child.signalCode === null) process.kill(child.pid, signal);
    return exited;
  };
  return Object.assign(operator, {
    pid: child.pid,
    printed,
    exited,
    stop,
    signal: (name) => process.kill(child.pid, name),
    async [Symbol.asyncDispose]() {
      operator.hangUpAll();
      await stop("SIGTERM");
    },
  });
}
