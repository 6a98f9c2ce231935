// How Deno is started for the product. Tests and benchmarks start it in the same way.
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, resolve } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { isInstalled, root } from "./runtime.mjs";

/** By default the heap grows to four times what is in use, and helper threads cost more CPU. */
export const V8_FLAGS = "--v8-flags=" + [
  "--heap-growing-percent=60",
  "--min-semi-space-size=32",
  "--no-allocation-site-pretenuring",
  "--no-parallel-scavenge",
].join();

const READ_ONLY_FILES = [
  "console-cert-file",
  "console-key-file",
  "nats-ca-file",
  "nats-cert-file",
  "nats-key-file",
  "nats-creds-file",
];
const PLACES = ["data-dir", "key-file", "eventstore-url", ...READ_ONLY_FILES];

/** Deno's lists have no way to write a comma. */
function withoutComma(path) {
  return path.includes(",") ? withoutComma(dirname(path)) : path;
}

/** A link counts together with what it leads to. */
function list(paths) {
  const all = paths.flatMap((
    path,
  ) => [resolve(path), ...existsSync(path) ? [realpathSync(path)] : []]);
  return [...new Set(all.map(withoutComma))].join();
}

function esbuildProgram() {
  const beside = createRequire(createRequire(import.meta.url).resolve("esbuild"));
  const name = process.platform === "win32" ? "esbuild.exe" : "bin/esbuild";
  return beside.resolve(`@esbuild/${process.platform}-${process.arch}/${name}`);
}

function controllerPermissions(args, env) {
  const options = Object.fromEntries(PLACES.map((name) => [name, { type: "string" }]));
  const { values } = parseArgs({ args, options, strict: false });
  const setting = (name) =>
    String(values[name] ?? env[`AIRLEDGER_${name.replaceAll("-", "_").toUpperCase()}`] ?? "")
      .trim();
  const dataDir = setting("data-dir") || (args[0] === "demo" ? tmpdir() : "data");
  const key = setting("key-file") || resolve(dataDir, "sealing.key");
  const [, log] = /^sqlite:(?:\/\/)?(.+)/.exec(setting("eventstore-url")) ?? [];
  // These are replaced or joined by files beside them.
  const beside = [key, existsSync(key) && realpathSync(key), log].filter(Boolean).map(dirname);
  const packages = isInstalled ? root.replace(/(?<=[\\/]node_modules)[\\/].*/, "") : root;
  const written = [dataDir, ...beside];
  const inUrl = setting("eventstore-url").matchAll(/[?&]\w+file=([^&]+)/gi);
  const named = [...READ_ONLY_FILES.map(setting), ...[...inUrl].map(([, path]) => path.trim())];
  const read = [packages, resolve(root, "node_modules"), ...written, ...named.filter(Boolean)];
  return [
    `--allow-read=${list(read)}`,
    `--allow-write=${list(written)}`,
    // Deno lets only a process with every permission read the neighbour table in /proc itself.
    `--allow-run=${list([esbuildProgram()])}${process.platform === "linux" ? ",cat" : ""}`,
  ];
}

/** Any address may be an AP's or a receiver's. Other commands use the files that a user names. */
export function denoOptions(args, env) {
  const isController = args[0] === "serve" || args[0] === "demo";
  return [
    "--no-prompt",
    "--allow-net",
    "--allow-env",
    // Reading the system's CAs, for TLS, cannot be allowed by name.
    "--allow-sys",
    ...isController
      ? [V8_FLAGS, ...controllerPermissions(args, env)]
      : ["--allow-read", "--allow-write"],
  ];
}
