// Random edits of a site's WLANs, and what must hold of an AP's BSSs across each.
import fc from "fast-check";
import { BANDS } from "../../src/domain/shared/band.ts";
import { assert } from "./harness.ts";
import { siteWith, wlanInput } from "./rendering.ts";

const oneOf = (...values) => fc.constantFrom(...values);
const bands = fc.subarray([...BANDS], { minLength: 1 });
const ssid = fc.nat(11).map((number) => `Net ${number}`);
const path = oneOf(
  { vlan: null, greGateway: null },
  { vlan: null, greGateway: null },
  { vlan: 10, greGateway: null },
  { vlan: 20, greGateway: null },
  { vlan: 4050, greGateway: null },
  { vlan: null, greGateway: "192.0.2.7" },
  { vlan: 30, greGateway: "192.0.2.7" },
  { vlan: 40, greGateway: "2001:db8::7" },
);
const wlan = fc.tuple(ssid, bands, path)
  .map(([ssid, bands, path]) => ({ ssid, bands, encryption: "owe", ...path }));
const change = fc.oneof(fc.record({ ssid }), fc.record({ bands }), path, oneOf({ hidden: true }));

const edit = fc.oneof(
  { weight: 3, arbitrary: fc.record({ create: wlan, id: fc.nat(999) }) },
  { weight: 2, arbitrary: fc.record({ remove: fc.nat() }) },
  { weight: 2, arbitrary: fc.record({ change, which: fc.nat() }) },
  fc.record({ band: oneOf(...BANDS), enabled: fc.boolean() }),
);

/** A site, and the groups of edits that each go out in one push. */
export const arbitraryEdits = fc.record({
  wlans: fc.array(wlan, { maxLength: 8, size: "max" }),
  pushes: fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), { maxLength: 12, size: "max" }),
});

/** Makes the edit, and gives the ids of the WLANs that it is about. */
function make(site, { create, id, remove, change, which, band, enabled }) {
  const all = site.wlans();
  if (band) {
    site.changeAp({ radios: { [band]: { enabled } } });
    return all.filter(({ bands }) => bands.includes(band)).map(({ id }) => id);
  }
  const target = create ? String(id).padStart(3, "0") : all[(remove ?? which) % all.length]?.id;
  if (!target || (create && all.some(({ id }) => id === target))) return [];
  site.edit(() =>
    create
      ? { type: "CreateWlan", id: target, wlan: wlanInput(create) }
      : change
      ? { type: "ChangeWlan", id: target, changes: wlanInput(change) }
      : { type: "DeleteWlan", id: target }
  );
  return [target];
}

/** `firmware` gives the BSSs of a configuration, as `bssesMadeBy` does. */
export function checkEdits({ wlans, pushes }, { release, capabilities, firmware }) {
  const site = siteWith(capabilities, { wlans, firmware: `TIP-${release}-0`, lenient: true });
  const bandOf = ({ radio }) => capabilities.wifi[radio].band[0];
  const keyOf = ({ radio, ssid }) => `${radio} ${ssid}`;
  let before = firmware(site.push());
  for (const edits of pushes) {
    const edited = edits.flatMap((edit) => make(site, edit));
    const { config, fingerprint } = site.render();
    const after = firmware(site.push(config));
    assert.equal(site.render().fingerprint, fingerprint, "A push must not ask for another");

    // The AP broadcasts what is intended. A spare BSS leads nowhere, and is never a radio's last.
    const spares = after.filter(({ ssid }) => ssid === "(unused)");
    for (const spare of spares) {
      const { ethernet, tunnel } = config.interfaces[parseInt(spare.bridge.slice(2))];
      assert.deepEqual([ethernet, tunnel], [[], undefined]);
      assert.notEqual(after.findLast(({ radio }) => radio === spare.radio), spare);
    }
    const active = config.radios.map(({ band }) => band.slice(0, 2));
    const intended = Object.keys(capabilities.wifi).flatMap((radio) =>
      site.wlans().filter(({ bands }) =>
        [bands, active].every((of) => of.includes(bandOf({ radio })))
      )
        .map(({ ssid, vlan }) => `${radio} ${ssid} ${vlan ?? 0}`)
    );
    const actual = after.filter((bss) => !spares.includes(bss)).map((bss) =>
      `${keyOf(bss)} ${bss.bridge.split("v")[1]}`
    );
    assert.deepEqual(actual.sort(), intended.sort());

    // hostapd leaves a BSS running, with its BSSID, while its section and bridge stay.
    const untouched = site.wlans().filter(({ id }) => !edited.includes(id));
    const bystanders = before.filter((bss) =>
      untouched.some(({ ssid, bands }) => ssid === bss.ssid && bands.includes(bandOf(bss)))
    );
    for (const bss of bystanders) {
      const peers = (bsses) => bsses.filter(({ radio }) => radio === bss.radio).map(keyOf);
      assert.deepEqual(after.find((other) => keyOf(other) === keyOf(bss)), bss);
      // A BSS's turn on its radio gives its device name, and its BSSID after a restart.
      assert.equal(peers(after).indexOf(keyOf(bss)), peers(before).indexOf(keyOf(bss)));
    }
    before = after;
  }
}
