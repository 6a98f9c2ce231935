import { text } from "node:stream/consumers";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { openConsole } from "../support/browser.ts";
import { withCli } from "../support/cli.ts";
import { assert, suite } from "../support/harness.ts";
import { GUESTS, lastChange } from "../support/history.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("MAC filters");

const TILL = "02:00:00:00:00:0a";
const DOOR = "02:00:00:00:00:0b";
const NO_FILTER = { mode: "deny", macs: [] };
const pushedList = async (ap) => ssidsOf(await ap.applyNext())[0]["access-control-list"];

test("a filter reaches the AP, shows in history, and is reverted and removed", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const { id, macFilter } = await site.post("/wlans", GUESTS);
  assert.deepEqual([macFilter, await pushedList(ap)], [NO_FILTER, undefined]);

  const macs = ["0200.0000.000B", "02-00-00-00-00-0A", TILL];
  await site.patch(`/wlans/${id}`, { macFilter: { mode: "allow", macs } });
  assert.deepEqual(await pushedList(ap), { mode: "allow", "mac-address": [TILL, DOOR] });

  await site.patch(`/wlans/${id}`, { macFilter: { mode: "deny" } });
  assert.deepEqual(await pushedList(ap), { mode: "deny", "mac-address": [TILL, DOOR] });
  const [entry] = (await site.get("/history?object=Guests")).items;
  assert.deepEqual(entry.changes, [{ path: "macFilter.mode", before: "allow", after: "deny" }]);

  await site.request("POST", `/change-sets/${await lastChange(site)}/revert`);
  assert.deepEqual(await pushedList(ap), { mode: "allow", "mac-address": [TILL, DOOR] });

  await site.patch(`/wlans/${id}`, { macFilter: null });
  assert.equal(await pushedList(ap), undefined);
});

test("a filter that could not work is refused with its cause", async () => {
  await using site = await startSite();
  const { id } = await site.post("/wlans", GUESTS);
  const many = Array.from({ length: 257 }, (_, n) => `02${n.toString(16).padStart(10, "0")}`);
  for (
    const [macFilter, cause] of [
      [{ mode: "allow" }, /would shut out every client/],
      [{ macs: ["kitchen"] }, /macFilter.macs.0: must be a MAC address/],
      [{ macs: ["ff:ff:ff:ff:ff:ff"] }, /multicast/],
      [{ macs: many }, /256/],
      [{ mode: "block" }, /allow/],
    ]
  ) await assert.rejects(site.patch(`/wlans/${id}`, { macFilter }), cause);
  assert.deepEqual((await site.get(`/wlans/${id}`)).macFilter, NO_FILTER);

  const macFilter = { macs: many.slice(1) };
  for (const ssid of ["One", "Two"]) {
    await site.post("/wlans", { ssid, encryption: "open", macFilter });
  }
  await assert.rejects(
    site.patch(`/wlans/${id}`, { macFilter: { macs: [TILL] } }),
    /There would be 513 filtered MACs in profile "Default"; 512 fit/,
  );
});

test("a site file sets, exports and removes a filter", async () => {
  await using site = await startSite();
  const apply = (yaml) => site.api.send("POST", "/site", yaml, { contentType: "text/plain" });
  const stored = async () => (await site.get("/wlans")).items[0].macFilter;
  const file = "wlans:\n  - ssid: Tills\n    encryption: open\n";
  for (const mode of ["allow", "deny"]) {
    await apply(`${file}    macFilter: { mode: ${mode}, macs: [020000000010, ${DOOR}] }\n`);
    assert.deepEqual(await stored(), { mode, macs: [DOOR, "02:00:00:00:00:10"] });
    assert.equal((await apply(await text(await site.api.open("GET", "/site")))).applied, false);
  }
  await apply(file);
  assert.deepEqual(await stored(), NO_FILTER);
});

test("the CLI sets and removes a filter", () =>
  withCli(async ({ site, cli }) => {
    const stored = async () => (await site.get("/wlans")).items[0].macFilter;
    await cli(
      `wlan create --ssid Tills --encryption open --mac-filter allow --macs ${TILL},${DOOR}`,
    );
    assert.deepEqual(await stored(), { mode: "allow", macs: [TILL, DOOR] });
    await cli("wlan update Tills --mac-filter deny --macs none");
    assert.deepEqual(await stored(), NO_FILTER);
  }));

test.needing("chromium")("the console's form edits a filter", async () => {
  await using site = await startSite({ clock: systemClock });
  const login = { username: "operator", password: "a long enough password" };
  await site.post("/accounts", { ...login, role: "operator" });
  const { id } = await site.post("/wlans", {
    ...GUESTS,
    macFilter: { mode: "allow", macs: [TILL] },
  });
  await using ui = await openConsole(site);
  await ui.signIn(login);
  await ui.sees("Access points online");
  await ui.visit("wlans");
  await ui.click("Edit");
  assert.equal(await (await ui.field("MAC addresses")).inputValue(), TILL);
  await ui.fill("MAC addresses", `${TILL}, ${DOOR}`);
  await ui.click("Review");
  await ui.click("Apply");
  await ui.closed();
  assert.deepEqual((await site.get(`/wlans/${id}`)).macFilter, {
    mode: "allow",
    macs: [TILL, DOOR],
  });
});

test.run();
