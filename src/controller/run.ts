import process from "node:process";
import { systemClock } from "../adapters/system/clock.ts";
import { jsonLogger } from "../adapters/system/json-logger.ts";
import { every, sleep } from "../app/runtime/timing.ts";
import { banner } from "./banner.ts";
import type { ControllerConfig } from "./config.ts";
import { type Controller, startController } from "./controller.ts";

const MIN_ADMIN_TOKEN_LENGTH = 16;
const START_GRACE_MS = 2_000;

/** Runs beside the controller, and returns what stops it. */
export type Companion = (controller: Controller) => Promise<() => void>;

/** Resolves with the cause. Repeats are ignored: Ctrl-C reaches the launcher and us alike. */
function stopRequested(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => resolve(signal));
    // A launcher that is killed outright cannot pass a signal on.
    const launcher = process.env.AIRLEDGER_LAUNCHER_PID;
    if (!launcher) return;
    every(systemClock, 500, () => String(process.ppid) !== launcher && resolve("launcher gone"));
  });
}

/** Runs a controller in this process until it is told to stop. */
export async function runController(
  config: ControllerConfig,
  companion?: Companion,
  clock = systemClock,
): Promise<void> {
  const log = jsonLogger(config.logLevel, (line) => console.error(line));
  if (config.adminToken && config.adminToken.length < MIN_ADMIN_TOKEN_LENGTH) {
    log.warn(`AIRLEDGER_ADMIN_TOKEN is easy to guess; use ${MIN_ADMIN_TOKEN_LENGTH}+ characters`);
  }
  const stop = stopRequested();
  const starting = startController(config, { clock, log });
  // A start may be waiting for a server. Whatever it has written by then is whole.
  const cutOff = stop.then(() => sleep(systemClock, START_GRACE_MS));
  const controller = await Promise.race([starting, cutOff]);
  if (!controller) return log.info("Stopped");
  console.log(banner(controller, config));
  const { apPort, consolePort } = controller;
  log.info("Ready", { node: config.nodeName, apPort, consolePort });

  let stopCompanion: (() => void) | undefined;
  try {
    stopCompanion = await companion?.(controller);
    const failure = controller.ended.then((error) => Promise.reject(error));
    log.info("Stopping", { cause: await Promise.race([stop, failure]) });
  } finally {
    await controller.stop();
    stopCompanion?.();
  }
  log.info("Stopped");
}
