#!/usr/bin/env node
import { join } from "node:path";
import process from "node:process";
import { PERMISSIONS } from "./permissions.mjs";
import { root, runDeno } from "./runtime.mjs";

runDeno([
  "run",
  `--config=${join(root, "deno.json")}`,
  ...PERMISSIONS,
  join(root, "src", "cli", "main.ts"),
  ...process.argv.slice(2),
]);
