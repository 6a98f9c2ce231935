import process from "node:process";
import { setTimeout as delay } from "node:timers/promises";
import { printable } from "./output.ts";

const POLL_MS = 300;

/** Shows progress on standard error: in place on a terminal, and otherwise not at all. */
export function showProgress(line: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${printable(line)}`);
}

/** Asks again until the work has ended. It goes on in the controller if this command is stopped. */
export async function follow<Work>(
  first: Work,
  askAgain: (work: Work) => Promise<Work>,
  progressOf: (work: Work) => string | null,
): Promise<Work> {
  let work = first;
  for (let line; (line = progressOf(work)) !== null; work = await askAgain(work)) {
    showProgress(line);
    await delay(POLL_MS);
  }
  showProgress("");
  return work;
}

/** The result is printed as usual, and the command then exits with 1. */
export function failAfterPrinting(): void {
  process.exitCode = 1;
}

export function megabytes(bytes: number | null): string | null {
  return bytes === null ? null : `${(bytes / 1e6).toFixed(1)} MB`;
}
