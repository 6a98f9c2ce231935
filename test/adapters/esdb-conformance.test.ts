import { setTimeout as delay } from "node:timers/promises";
import { eventStoreConformance } from "../conformance/event-store.ts";
import { StandInLog } from "../support/eventstoredb-stand-in/log.ts";
import { startStandIn } from "../support/eventstoredb-stand-in/server.ts";
import { openStore, prefixFor, REAL_URL } from "../support/eventstoredb.ts";
import { FakeClock } from "../support/fake-clock.ts";

async function fixture(url, wait, release = () => {}) {
  const prefix = prefixFor();
  let store = await openStore(url, { prefix });
  return {
    store,
    wait,
    reopen: async () => store = await store.close().then(() => openStore(url, { prefix })),
    [Symbol.asyncDispose]: () => store.close().then(release),
  };
}

eventStoreConformance("the EventStoreDB stand-in", async () => {
  const clock = new FakeClock();
  const standIn = await startStandIn({ log: new StandInLog(clock.now) });
  return fixture(standIn.url, (seconds) => clock.advance(seconds * 1000), standIn[Symbol.dispose]);
});

if (REAL_URL) {
  // A real server expires events by its own clock.
  eventStoreConformance(
    "EventStoreDB",
    () => fixture(REAL_URL, (seconds) => delay(seconds * 1000)),
  );
}
