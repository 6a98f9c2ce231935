// Runs each test file in a process of its own. Arguments keep only the files whose path has one,
// and --quick only those that start no program and open no socket.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import pLimit from "p-limit";

const FILE_TIMEOUT_MS = 360_000;
const directory = import.meta.dirname;

const words = Deno.args.filter((argument) => argument !== "--quick");

/** What a test, or a helper of its, imports in order to start a program or open a socket. */
const SLOW_IMPORT =
  /^(node:(child_process|net|https?|tls|dgram)|ws|nats|playwright-core|@grpc.*)$|src\/(controller|simulator)\//;

function isQuick(path, seen = new Set([join(directory, "support", "harness.ts")])) {
  if (seen.has(path) || !path.startsWith(directory)) return true;
  seen.add(path);
  return [...readFileSync(path, "utf8").matchAll(/ from "([^"]+)"[; ]/g)].every(([, specifier]) =>
    !SLOW_IMPORT.test(specifier) &&
    (!specifier.startsWith(".") || isQuick(join(dirname(path), specifier), seen))
  );
}

const files = readdirSync(directory, { recursive: true }).sort().filter((file) =>
  file.endsWith(".test.ts") &&
  (words.length === 0 || words.some((wanted) => file.includes(wanted))) &&
  (!Deno.args.includes("--quick") || isQuick(join(directory, file)))
);

const totals = { passed: 0, failed: 0, skipped: 0 };

function runFile(file) {
  const options = { timeout: FILE_TIMEOUT_MS, env: { ...process.env, NO_COLOR: "1" } };
  const args = ["run", "-A", join(directory, file)];
  const started = Date.now();
  return new Promise((resolve) =>
    execFile(Deno.execPath(), args, options, (error, stdout, stderr) => {
      const count = (label) =>
        Number(new RegExp(`^  ${label}: +(\\d+)$`, "m").exec(stdout)?.[1] ?? 0);
      const [total, passed, skipped] = ["Total", "Passed", "Skipped"].map(count);
      // A file that crashes, hangs or holds no test is a failure in itself.
      const failed = Math.max(total - passed, error || total + skipped === 0 ? 1 : 0);
      const seconds = Math.round((Date.now() - started) / 1000);
      console.log(`${failed ? "FAIL" : "ok  "} ${file} (${passed} of ${total}, ${seconds} s)`);
      if (failed) console.log(stdout, stderr, error?.killed ? "The file timed out." : "");
      else for (const line of stdout.match(/^skipped .*/gm) ?? []) console.log(`     ${line}`);
      totals.passed += passed;
      totals.failed += failed;
      totals.skipped += skipped;
      resolve();
    })
  );
}

// Many tests mostly wait.
await pLimit(Math.min(6, availableParallelism() + 2)).map(files, runFile);
console.log(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exit(totals.failed > 0 || files.length === 0 ? 1 : 0);
