#!/usr/bin/env node
// The project's own Deno, for tests and checks: node bin/deno.mjs fmt
import process from "node:process";
import { install, runDeno } from "./runtime.mjs";

install();
runDeno(process.argv.slice(2));
