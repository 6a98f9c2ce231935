import {
  compareToBuild,
  compareVersions,
  isFeatureBuild,
  trainOf,
  versionIn,
} from "../../src/domain/firmware/version.ts";
import { isInWindow } from "../../src/domain/firmware/window.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("versions and windows");

const tip = (tag, hash = "1234567") => `OpenWrt 23.05.3 r23809-234f1a2efa / TIP-${tag}-${hash}`;

test("the version is TIP's or the vendor's, never OpenWrt's", () => {
  const expected = {
    [tip("v4.2.7")]: "v4.2.7",
    [tip("v5.1.0-rc1", "a1b2c3d")]: "v5.1.0-rc1",
    [tip("devel")]: "devel",
    [tip("v4.0.0-acme-1.12")]: "v4.0.0-1.12",
    "OpenWrt 21.02.7 r16847 / acme-4.0.0-0.027": "v4.0.0-0.027",
    "acme-4.0.0-0.027-openwrt-ipq53xx-cig_wf189-squashfs-sysupgrade.tar": "v4.0.0-0.027",
    "20250314-edgecore_eap101-v3.2.1-9876543-upgrade.bin": "v3.2.1",
    "wf196_V4.1.0.RC2.bin": "v4.1.0-rc2",
    "4.2.7.tar": "v4.2.7",
    "openwrt-23.05.3-ipq807x-generic-cig_wf196-squashfs-sysupgrade.tar": null,
    "OpenWrt 23.05.3 r23809": null,
    "image-from-10.0.0.1.bin": null,
    "wf196-dummy.tar": null,
  };
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((text) => [text, versionIn(text)])),
    expected,
  );
});

test("versions are ordered by number, with candidates before and vendors' builds after", () => {
  const rising = [
    "3.2.1",
    "v4.0.0-alpha",
    "v4.0.0-rc2",
    "v4.0.0-rc10",
    "v4.0.0",
    "4.0.0-0.9",
    "4.0.0-0.027",
    "4.0.0-1.0",
    "v4.0.1",
    "v4.9.0",
    "v4.10.0",
  ];
  rising.forEach((low, i) =>
    rising.forEach((high, j) =>
      assert.equal(Math.sign(compareVersions(low, high)), Math.sign(i - j), `${low} ${high}`)
    )
  );
  assert.deepEqual(rising.filter(isFeatureBuild), ["v4.0.0-alpha", "v4.0.0-rc2", "v4.0.0-rc10"]);
  assert.deepEqual(["v4.0.0-rc2", "devel"].map(trainOf), ["4.0.0", "devel"]);
});

test("devel has no order, and is current only as the very same build", () => {
  const devel = { version: "devel", release: tip("devel", "aaaaaaa") };
  const reported = [tip("devel", "aaaaaaa"), tip("devel", "bbbbbbb"), tip("v3.2.1"), null];
  assert.deepEqual(reported.map((text) => compareToBuild(devel, text)), [
    "current",
    ...Array(3).fill("unordered"),
  ]);
  const release = { version: "v4.0.0", release: null };
  assert.deepEqual(
    ["devel", "v3.2.1", "v4.0.0", "v4.1.0-rc1"].map((tag) => compareToBuild(release, tip(tag))),
    ["unordered", "behind", "current", "ahead"],
  );
});

test("a window follows its zone's clock, over midnight and through a change to summer time", () => {
  const window = { start: "23:00", end: "03:30", timeZone: "Europe/Berlin", days: ["sat"] };
  // 28 March 2026 is a Saturday, and the clocks go forward in the night after it.
  const expected = {
    "2026-03-28T00:00": false,
    "2026-03-28T21:59": false,
    "2026-03-28T22:00": true,
    "2026-03-28T23:00": true,
    "2026-03-29T01:29": true,
    "2026-03-29T01:30": false,
    "2026-03-29T21:30": false,
  };
  for (const [time, open] of Object.entries(expected)) {
    assert.equal(isInWindow(window, Date.parse(`${time}Z`)), open, time);
  }
  const byDay = { ...window, start: "09:00", end: "10:00", timeZone: "UTC" };
  assert.deepEqual(
    ["08:59", "09:00", "10:00"].map((time) => isInWindow(byDay, Date.parse(`2026-03-28T${time}Z`))),
    [false, true, false],
  );
});

test.run();
