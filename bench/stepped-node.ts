// A controller whose clock skips by each number of milliseconds that it reads, so that hours of
// reports and their rollups take a minute.
import process from "node:process";
import { createInterface } from "node:readline";
import { systemClock } from "../src/adapters/system/clock.ts";
import type { Clock } from "../src/app/ports/clock.ts";
import { readConfig } from "../src/controller/config.ts";
import { runController } from "../src/controller/run.ts";

interface Timer {
  due: number;
  fire(): void;
}

let offset = Number(process.argv[2]) - Date.now();
const timers = new Set<Timer>();

const clock: Clock = {
  now: () => Date.now() + offset,
  after(milliseconds, callback) {
    const cancel = (): void => {
      timers.delete(timer);
      stop();
    };
    const fire = (): void => {
      cancel();
      callback();
    };
    const timer = { due: clock.now() + milliseconds, fire };
    const stop = systemClock.after(milliseconds, fire);
    timers.add(timer);
    return cancel;
  },
};

createInterface({ input: process.stdin }).on("line", (line) => {
  offset += Number(line);
  for (const timer of [...timers]) if (timers.has(timer) && timer.due <= clock.now()) timer.fire();
  console.log("skipped");
});

await runController(readConfig(JSON.parse(process.env.SETTINGS!)), undefined, clock);
process.exit();
