#!/usr/bin/env node
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { denoOptions } from "./deno-options.mjs";
import { fail, install, isInstalled, root, runDeno } from "./runtime.mjs";

const args = process.argv.slice(2);
// Deno runs no TypeScript from under node_modules.
const main = isInstalled ? join(root, "dist", "main.js") : join(root, "src", "cli", "main.ts");
if (!existsSync(main)) fail(`${main} is missing; install the package with its scripts allowed`);
install();
runDeno([
  "run",
  `--config=${join(root, "deno.json")}`,
  ...denoOptions(args, process.env),
  main,
  ...args,
]);
