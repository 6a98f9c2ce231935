import { BOARDS } from "../../src/simulator/boards.ts";
import { SimulatedAp } from "../../src/simulator/simulated-ap.ts";
import { AP } from "../support/agent.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { ALL_RADIOS, SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("edits beside a running WLAN");

const open = (ssid, more) => ({ ssid, encryption: "open", bands: ["5G"], ...more });

test("its BSSID outlasts additions, removals and a rebuild of the read models", async () => {
  using data = scratch();
  const start = (more) => startSite({ dataDir: data.path, ...more });
  let identity, clock, uuid;
  {
    await using site = await start();
    await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
    const first = await site.post("/wlans", open("First"));
    await site.post("/wlans", open("Tunnelled", { greGateway: "192.0.2.7" }));
    ({ clock } = site);
    identity = await site.enrol();
    await site.post(`${AP}/approve`);
    const { gateway } = site;
    const ap = new SimulatedAp({ serial: SERIAL, board: BOARDS[0], gateway, identity, clock });
    using _ = { [Symbol.dispose]: () => ap.stop() };
    ap.start();
    const onAir = async () => {
      ({ configUuid: uuid } = await site.untilShown({ configStatus: "applied" }));
      ap.reportState([]);
      const { state } = await until(async () => {
        const { params } = (await site.events({ type: "StateReceived" })).at(-1)?.data.frame ?? {};
        return params?.uuid === uuid && params;
      });
      return state.interfaces.flatMap(({ ssids }) => ssids)
        .map(({ bssid, ssid }) => `${bssid.slice(0, 2)} ${ssid}`).sort();
    };
    assert.deepEqual(await onAir(), ["02 First", "06 Tunnelled"]);
    await site.post("/wlans", open("Second"));
    assert.deepEqual(await onAir(), ["02 First", "06 Tunnelled", "0a Second"]);
    await site.delete(`/wlans/${first.id}`);
    assert.deepEqual(await onAir(), ["02 (unused)", "06 Tunnelled", "0a Second"]);
    await site.post("/wlans", open("Local", { vlan: 10 }));
    assert.deepEqual(await onAir(), ["02 Local", "06 Tunnelled", "0a Second"]);

    const { values } = await site.get(`${AP}/why`);
    assert.ok(values.some(({ path }) => path.startsWith("config-raw[delete ")));
    assert.deepEqual(values.filter(({ status }) => status !== "applied"), []);
  }
  await Deno.remove(data.file("read-models.db"));
  await using site = await start({ clock });
  await site.connect(identity, { greeting: { uuid } });
  await site.untilShown({ online: true, configStatus: "applied", configUuid: uuid });
});

test.run();
