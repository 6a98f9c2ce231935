// Runs each test file in a process of its own. Arguments keep only the files whose path has one.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import process from "node:process";
import pLimit from "p-limit";

const FILE_TIMEOUT_MS = 360_000;
const directory = import.meta.dirname;

const files = readdirSync(directory, { recursive: true }).sort().filter((file) =>
  file.endsWith(".test.ts") &&
  (Deno.args.length === 0 || Deno.args.some((wanted) => file.includes(wanted)))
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
