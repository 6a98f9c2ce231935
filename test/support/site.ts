import { readFileSync } from "node:fs";
import { jsonLogger } from "../../src/adapters/system/json-logger.ts";
import { readConfig } from "../../src/controller/config.ts";
import { startController } from "../../src/controller/controller.ts";
import { logSettings } from "./eventstoredb.ts";
import { FakeClock } from "./fake-clock.ts";
import { scratch, until } from "./harness.ts";
import { ADMIN_TOKEN, Operator } from "./operator.ts";

/** For a test that handles the log's file, or expires events on fake time. */
export const ON_SQLITE = { eventstoreUrl: "" };

/** A whole controller in this process, on loopback and fake time, with its operator. */
export async function startSite({ clock = new FakeClock(), wrapStore, ...settings } = {}) {
  const folder = settings.dataDir ? null : scratch();
  const config = readConfig({
    dataDir: folder?.path,
    hostname: "localhost",
    apListen: "127.0.0.1:0",
    consoleListen: "127.0.0.1:0",
    adminToken: ADMIN_TOKEN,
    // A scripted AP would have to answer its installation.
    agent: "off",
    ...logSettings(settings.dataDir ?? folder.path),
    ...settings,
  });
  const logs = [];
  const log = jsonLogger("debug", (line) => logs.push(JSON.parse(line)));
  const controller = await startController(config, { clock, log, wrapStore });
  const site = new Operator({ ...controller, ca: readFileSync(controller.caFile, "utf8") });
  let flushes = 0;
  return Object.assign(site, {
    clock,
    config,
    controller,
    logs,
    /** Resolves when every frame that the AP has sent so far has been handled. */
    async flush(accessPoint) {
      const marker = `flush ${++flushes}`;
      accessPoint.notify("log", { log: marker, severity: 7 });
      const query = `/events?type=LogReceived&serial=${accessPoint.serial}&limit=1`;
      await until(async () => (await site.get(query)).items[0]?.data.frame.params.log === marker);
    },
    async [Symbol.asyncDispose]() {
      site.hangUpAll();
      await controller.stop();
      folder?.[Symbol.dispose]();
    },
  });
}

/** A store whose appends a test can hold back or fail. */
export function faultyStore() {
  const faults = {
    gate: null,
    failure: null,
    attempts: 0,
    hold: () => faults.gate = Promise.withResolvers(),
    wrapStore: (store) =>
      new Proxy(store, {
        get(target, name) {
          if (name === "problem") return () => faults.failure?.message ?? null;
          if (name !== "append") return target[name].bind(target);
          return async (...args) => {
            faults.attempts++;
            await faults.gate?.promise;
            if (faults.failure) throw faults.failure;
            return target.append(...args);
          };
        },
      }),
  };
  return faults;
}
