import { Refusal } from "../../src/domain/shared/errors.ts";
import { SECOND } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("a write that was stored but reported as failed");

/** Stores the next append of an event type, then fails as if its answer were lost. */
function lossyStore() {
  const lossy = {
    type: null,
    wrapStore(store) {
      const append = store.append.bind(store);
      store.append = async (stream, events, expected) => {
        const result = await append(stream, events, expected);
        if (!events.some(({ type }) => type === lossy.type)) return result;
        lossy.type = null;
        throw new Refusal("unavailable", "The answer was lost");
      };
      return store;
    },
  };
  return lossy;
}

test("a push is still sent, once", async () => {
  const lossy = lossyStore();
  await using site = await startSite({ wrapStore: lossy.wrapStore });
  const ap = await site.adopt();
  lossy.type = "ConfigurationSent";
  await site.post("/wlans", { ssid: "Lobby", encryption: "open" });
  await until(() => site.logs.some(({ error }) => error === "The answer was lost"));
  site.clock.advance(5 * SECOND);
  assert.equal(ssidsOf(await ap.applyNext())[0].name, "Lobby");
  await site.untilShown({ configStatus: "applied" });
  const pushes = await site.events({ type: "ConfigurationSent" });
  assert.deepEqual([pushes.length, ap.received.length], [2, 2]);
});

test("a connection is recorded once", async () => {
  const lossy = lossyStore();
  await using site = await startSite({ wrapStore: lossy.wrapStore });
  lossy.type = "AccessPointConnected";
  const ap = await site.connect(await site.enrol());
  await until(() => site.logs.some(({ error }) => error === "The answer was lost"));
  site.clock.advance(SECOND);
  await site.flush(ap);
  assert.equal((await site.events({ type: "AccessPointConnected" })).length, 1);
});

test.run();
