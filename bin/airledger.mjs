#!/usr/bin/env node
import { join } from "node:path";
import process from "node:process";
import { root, runDeno } from "./runtime.mjs";

runDeno([
  "run",
  `--config=${join(root, "deno.json")}`,
  "--allow-net",
  "--allow-read",
  "--allow-write",
  "--allow-env",
  "--allow-sys",
  // esbuild, for the console.
  "--allow-run",
  join(root, "src", "cli", "main.ts"),
  ...process.argv.slice(2),
]);
