import process from "node:process";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { sha256 } from "../../src/domain/shared/fingerprint.ts";
import { silentLog } from "./harness.ts";
import { relayTo } from "./tcp-relay.ts";

/** A real server to test on. The tests leave their streams there, each under its own prefix. */
export const REAL_URL = process.env.AIRLEDGER_TEST_EVENTSTORE_URL || undefined;

export const prefixFor = (key = crypto.randomUUID()) => `test_${sha256(key).slice(0, 16)}`;

/** The settings that put a data directory's log on the real server, if there is one. */
export function logSettings(dataDir) {
  return REAL_URL ? { eventstoreUrl: REAL_URL, eventstorePrefix: prefixFor(dataDir) } : {};
}

export async function openStore(url, options = {}) {
  const { parseEsdbUrl } = await import("../../src/adapters/esdb/address.ts");
  const { EsdbEventStore } = await import("../../src/adapters/esdb/esdb-event-store.ts");
  const address = parseEsdbUrl(url);
  return EsdbEventStore.open({ address, clock: systemClock, log: silentLog, ...options })
    .then((store) => Object.assign(store, { [Symbol.asyncDispose]: () => store.close() }));
}

/** The real server if it is a single one, which a relay can cut off, and otherwise a stand-in. */
export async function someEventStoreDb() {
  if (REAL_URL && !/,|discover/.test(REAL_URL)) return { url: REAL_URL, [Symbol.dispose]() {} };
  return (await import("./eventstoredb-stand-in/server.ts")).startStandIn();
}

/** A relay to the one server that a URL names, with the URL that leads through it. */
export async function relayToUrl(url) {
  const [address, host, port] = /([\w.-]+):(\d+)(?=\/?(\?|$))/.exec(url);
  const relay = await relayTo(Number(port), { host });
  return Object.assign(relay, { url: url.replace(address, `127.0.0.1:${relay.port}`) });
}
