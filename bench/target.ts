import { readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import type { Gateway } from "../src/simulator/est-client.ts";

/** Linux counts a process's CPU in hundredths of a second. */
const MS_PER_TICK = 10;
const IDLE_MS_PER_LOOK = 30;
const LOOK_MS = 500;
const STEP_TIMEOUT_MS = 600_000;

/** A server under load, in a process of its own. */
export interface Target {
  gateway: Gateway;
  pid: number;
  /** How many state reports it has dealt with. Absent if it cannot be asked. */
  handled?(): Promise<number>;
  /** Moves its clock on. */
  skip?(milliseconds: number): Promise<void>;
}

/** User and system time of all its threads. */
export function cpuMs({ pid }: Pick<Target, "pid">): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/^.*\) /s, "").split(" ");
  return (Number(fields[11]) + Number(fields[12])) * MS_PER_TICK;
}

export function residentMib({ pid }: Pick<Target, "pid">): number {
  const [, kib] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))!;
  return Math.round(Number(kib) / 1024);
}

export async function untilIdle(target: Pick<Target, "pid">): Promise<void> {
  let before = -Infinity;
  await until(
    "the server to be idle",
    () => -before + (before = cpuMs(target)) <= IDLE_MS_PER_LOOK,
    LOOK_MS,
  );
}

export async function until(
  what: string,
  holds: () => boolean | Promise<boolean>,
  pollMs = 20,
): Promise<void> {
  const deadline = Date.now() + STEP_TIMEOUT_MS;
  while (!await holds()) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await delay(pollMs);
  }
}

export async function seconds(work: () => Promise<unknown>): Promise<string> {
  const start = performance.now();
  await work();
  return `${((performance.now() - start) / 1000).toFixed(2)} s`;
}
