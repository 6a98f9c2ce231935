// The loads that any server can be put under.
import type { Buffer } from "node:buffer";
import { setTimeout as delay } from "node:timers/promises";
import pLimit from "p-limit";
import { MINUTE } from "../src/domain/shared/durations.ts";
import type { LoadAp } from "./load-ap.ts";
import { cpuMs, residentMib, type Target, until, untilIdle } from "./target.ts";

const DIALLING_AT_ONCE = 64;
/** Of reports sent and not yet dealt with: enough that the server never waits for the next. */
const IN_FLIGHT = 1_500;
const COUNT_POLL_MS = 200;
const PACE_MS = 4;

export async function connectAll(target: Target, fleet: LoadAp[]): Promise<void> {
  await pLimit(DIALLING_AT_ONCE).map(fleet, (accessPoint) => accessPoint.connect(target.gateway));
}

/** Milliseconds of CPU for one AP to hang up and come back. */
export async function reconnectCost(
  target: Target,
  fleet: LoadAp[],
  times: number,
): Promise<number> {
  await untilIdle(target);
  const before = cpuMs(target);
  for (let time = 0; time < times; time++) {
    for (const accessPoint of fleet) accessPoint.hangUp();
    await connectAll(target, fleet);
    await untilIdle(target);
  }
  return (cpuMs(target) - before) / (times * fleet.length);
}

/** Made ahead, so that making them takes no CPU from the server. */
export async function prepareRounds(
  fleet: LoadAp[],
  count: number,
  compressed: boolean,
): Promise<Buffer[][]> {
  const rounds: Buffer[][] = [];
  while (rounds.length < count) {
    const round: Buffer[] = [];
    for (const accessPoint of fleet) {
      // The server's pings must be answered meanwhile.
      if (round.push(accessPoint.nextReport(compressed)) % 100 === 0) await delay(0);
    }
    rounds.push(round);
  }
  return rounds;
}

/** Sends reports as fast as they are dealt with. Each round is a minute on the server's clock. */
export async function flatOut(
  target: Target,
  fleet: LoadAp[],
  rounds: Buffer[][],
): Promise<{ cpuMs: number; perSecond: number; seconds: number }> {
  await untilIdle(target);
  const first = await target.handled?.() ?? 0;
  const [cpuBefore, start] = [cpuMs(target), performance.now()];
  // With more than a round, the skips would look like silence to a keepalive.
  const inFlight = Math.min(IN_FLIGHT, fleet.length);
  let [sent, done] = [0, 0];
  const untilDone = (count: number): Promise<void> =>
    until(
      `${count} reports`,
      async () => {
        if (!fleet.every(({ isOpen }) => isOpen)) throw new Error("The server has dropped an AP");
        return done >= count || (done = await target.handled!() - first) >= count;
      },
      COUNT_POLL_MS,
    );
  for (const round of rounds) {
    await target.skip?.(MINUTE);
    for (const [index, frame] of round.entries()) {
      if (target.handled && sent - done >= inFlight) await untilDone(sent - inFlight + 1);
      fleet[index]!.send(frame);
      if (++sent % 100 === 0) await delay(0);
    }
  }
  await (target.handled ? untilDone(sent) : untilIdle(target));
  const seconds = (performance.now() - start) / 1000;
  await untilIdle(target);
  return { cpuMs: (cpuMs(target) - cpuBefore) / sent, perSecond: sent / seconds, seconds };
}

/** Each AP reports once a minute, at its own moment, in real time. Gives each minute's memory. */
export async function paced(
  target: Target,
  fleet: LoadAp[],
  minutes: number,
): Promise<{ cpuMs: number; mib: number[] }> {
  const first = await target.handled?.() ?? 0;
  const [cpuBefore, start, mib] = [cpuMs(target), performance.now(), [] as number[]];
  const total = minutes * fleet.length;
  for (let sent = 0; sent < total;) {
    if (sent / fleet.length * MINUTE > performance.now() - start) await delay(PACE_MS);
    else {
      const accessPoint = fleet[sent++ % fleet.length]!;
      accessPoint.send(accessPoint.nextReport(true));
      if (sent % fleet.length === 0) mib.push(residentMib(target));
    }
  }
  await until(
    "the last reports",
    async () => (await target.handled?.() ?? Infinity) >= first + total,
    COUNT_POLL_MS,
  );
  return { cpuMs: (cpuMs(target) - cpuBefore) / total, mib };
}
