import fc from "fast-check";
import { MAX_EMPTY_PLACES } from "../../src/projections/expected-state/arrangement.ts";
import { bssesMadeBy } from "../support/firmware-model.ts";
import { assert, suite } from "../support/harness.ts";
import { arbitraryEdits, checkEdits } from "../support/random-edits.ts";
import { AX, board, phy, siteWith, ssids, TRI_BAND, wlanInput } from "../support/rendering.ts";

const test = suite("the places of interfaces and SSIDs");

const TWO_5G = board(phy("2G", AX), phy("5G", AX, [36, 40]), phy("5G", AX, [149, 153]));
const open = (ssid, more) => ({ ssid, encryption: "open", ...more });
const siteOn = (release, wlans) => siteWith(TRI_BAND, { firmware: `TIP-${release}-0`, wlans });
const create = (site, id, wlan) =>
  site.edit(() => ({ type: "CreateWlan", id, wlan: wlanInput(wlan) }));
const remove = (site, id) => site.edit(() => ({ type: "DeleteWlan", id }));
const names = ({ interfaces }) => interfaces.map(({ name }) => name);
const ssidNames = (config) => ssids({ config }).map(({ name }) => name);

test("random edits leave every other WLAN running, under each release's names", () => {
  for (const [seed, release] of ["v3.2.1", "v4.2.0", "v4.2.1", "v5.1.0"].entries()) {
    for (const capabilities of [TRI_BAND, TWO_5G]) {
      const firmware = (config) => bssesMadeBy(release, capabilities, config);
      const property = fc.property(
        arbitraryEdits,
        (edits) => checkEdits(edits, { release, capabilities, firmware }),
      );
      fc.assert(property, { seed, numRuns: 60, unbiased: true });
    }
  }
});

test("a new VLAN goes after the tunnels, and one that goes leaves a gap for the next", () => {
  const site = siteOn("v4.2.7", [open("A", { vlan: 20 }), open("B", { greGateway: "192.0.2.7" })]);
  assert.deepEqual(names(site.push()), ["WAN", "VLAN20", "GRE"]);
  create(site, "new", open("C", { vlan: 10 }));
  assert.deepEqual(names(site.push()), ["WAN", "VLAN20", "GRE", "VLAN10"]);
  remove(site, "000");
  const { ssids: spares, ...gap } = site.push().interfaces[1];
  assert.deepEqual(gap, { name: "(unused)", role: "upstream", ethernet: [], vlan: { id: 4050 } });
  assert.deepEqual(spares.map((ssid) => ssid["wifi-bands"]), [["2G"], ["5G"]]);
  create(site, "next", open("D", { vlan: 30 }));
  remove(site, "new");
  const config = site.push();
  assert.deepEqual([names(config), ssidNames(config)], [["WAN", "VLAN30", "GRE"], ["D", "B"]]);
});

test("a removed SSID is still counted, and a spare that admits nobody holds its turn where one follows", () => {
  const site = siteOn("v4.2.7", [open("A"), open("B", { bands: ["5G"] })]);
  site.push();
  remove(site, "000");
  const { config, broadcasting, notes } = site.render();
  assert.deepEqual(ssidNames(config), ["(removed)", "B", "(unused)"]);
  const spare = ssids({ config })[2];
  assert.deepEqual([spare["hidden-ssid"], spare["access-control-list"].mode], [true, "allow"]);
  assert.match(notes.join(), /On 5G, a hidden SSID/);
  assert.deepEqual(config["config-raw"], [
    ["delete", "wireless.up0v0_1_0_1"],
    ["delete", "wireless.up0v0_1_1_1"],
    ["reorder", "wireless.up0v0_2_1_2", "99999"],
  ]);
  assert.deepEqual(broadcasting, ["5G"]);
});

test("the order that an earlier release sent is kept, and an edit that is undone sends nothing", () => {
  const site = siteOn("v4.2.7", [open("A", { vlan: 20 }), open("B", { vlan: 10 }), open("C")]);
  const first = site.render();
  assert.deepEqual(names(first.config), ["WAN", "VLAN10", "VLAN20"]);
  assert.equal(first.config["config-raw"], undefined);
  site.push();
  create(site, "0", open("D"));
  assert.deepEqual(ssidNames(site.render().config), ["C", "D", "B", "A"]);
  remove(site, "0");
  assert.equal(site.render().fingerprint, first.fingerprint);
});

test("a build whose names are unknown keeps its interfaces' places, and is sent no name", () => {
  const site = siteOn("devel", [open("A"), open("B"), open("C", { vlan: 20 })]);
  site.push();
  remove(site, "000");
  create(site, "new", open("D", { vlan: 10 }));
  const config = site.push();
  assert.deepEqual([names(config), ssidNames(config), config["config-raw"]], [
    ["WAN", "VLAN20", "VLAN10"],
    ["B", "C", "D"],
    undefined,
  ]);
});

test("gaps that fit no new SSID are closed once there are too many", () => {
  const site = siteOn("v4.2.7", []);
  const counts = [];
  for (let round = 0; round <= MAX_EMPTY_PLACES + 1; round++) {
    const id = String(round);
    create(site, id, open(id, { bands: ["2G"] }));
    site.push();
    site.edit(() => ({ type: "ChangeWlan", id, changes: wlanInput({ bands: ["2G", "5G"] }) }));
    site.push();
    if (round > 0) remove(site, String(round - 1));
    counts.push(site.push().interfaces[0].ssids.length - 1);
  }
  assert.deepEqual([Math.max(...counts), counts.at(-1)], [MAX_EMPTY_PLACES, 0]);
});

test.run();
