import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { assert, scratch, suite } from "../support/harness.ts";
import { run } from "../support/processes.ts";

const test = suite("fuzzed parsers");
const ROUNDS = Number(process.env.AIRLEDGER_TEST_FUZZ_ROUNDS ?? 400);
const PARSERS = [
  "frames",
  "gateway replies",
  "certificate requests",
  "firmware images",
  "lease files",
  "CSV",
  "YAML",
  "floor plans",
];
const HEAP_MIB = 256;
/** All that the process may write to, buffers and the runtime's own reservations included. */
const DATA_BYTES = 2 ** 31;

test.needing("openssl", "mksquashfs", "prlimit")(
  "any input is read or refused, within the caps on memory and time",
  async () => {
    using folder = scratch();
    const { code, stdout, stderr } = await run([
      ...[
        "prlimit",
        `--data=${DATA_BYTES}`,
        Deno.execPath(),
        "run",
        "-A",
        `--v8-flags=--max-old-space-size=${HEAP_MIB}`,
      ],
      ...[join(import.meta.dirname, "fuzz-worker.ts"), String(ROUNDS), folder.path, ...PARSERS],
    ], { timeout: 60_000 + ROUNDS * 100 });
    const lastInput = () => readFileSync(folder.file("input")).toString("base64").slice(0, 4_000);
    assert.equal(code, 0, code === 0 ? "" : `${stderr}\n${stdout}\nOn this input: ${lastInput()}`);
    const results = stdout.trim().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual(
      results.flatMap(({ name, faults }) => faults.map((fault) => `${name} ${fault}`)),
      [],
    );
    // Otherwise the mutations are too gentle, or too harsh, to show anything.
    assert.deepEqual(
      results.filter(({ read, refused }) => read > 0 && refused > 0).map(({ name }) => name),
      PARSERS,
    );
  },
);

test.run();
