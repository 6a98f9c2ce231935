import fc from "fast-check";
import { isAtLeast, releaseOf } from "../../src/domain/access-point/release.ts";
import { nextUuid } from "../../src/domain/access-point/uuid.ts";
import { upcast } from "../../src/domain/catalogue.ts";
import { masked } from "../../src/domain/shared/secret.ts";
import { toSerial } from "../../src/domain/shared/serial.ts";
import { sealed } from "../support/given.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("values");

test("every usual spelling of a MAC gives the serial", () => {
  const spellings = [
    ...["903cb3bb000a", "903CB3BB000A", "90:3c:b3:bb:00:0a", "90-3C-B3-BB-00-0A", "903c.b3bb.000a"],
    ...[
      "903c-b3bb-000a",
      "903cb3-bb000a",
      "90 3c b3 bb 00 0a",
      " 903cb3bb000a\n",
      "90:3c:b3:bb:0:a",
    ],
  ];
  assert.deepEqual(new Set(spellings.map(toSerial)), new Set(["903cb3bb000a"]));
});

test("anything else gives none", () => {
  const others = [
    "",
    "903cb3bb000",
    "903cb3bb000ab",
    "903cb3bb000g",
    "9.03E+11",
    "192.168.100.200",
  ];
  assert.deepEqual(others.filter(toSerial), []);
});

test("a uuid is an int32 of ten digits above the highest, for any clock", () => {
  const clock = fc.integer({ min: 0, max: 5e9 }).map((seconds) => seconds * 1000);
  fc.assert(fc.property(fc.integer({ min: 0, max: 2 ** 31 - 2 }), clock, (highest, now) => {
    const uuid = nextUuid(highest, now);
    return uuid > highest && uuid < 2 ** 31 && String(uuid).length === 10;
  }));
  assert.equal(nextUuid(1, 1_766_000_000_999), 1_766_000_000);
  assert.equal(nextUuid(2 ** 31 - 1, 0), null);
});

test("releases are read from the firmware string and compared by number", () => {
  assert.deepEqual(releaseOf("OpenWrt 23.05 r0-e92 / TIP-v5.1.0-rc1-0000000"), [5, 1, 0]);
  assert.deepEqual([releaseOf("OpenWrt 23.05 / TIP-devel-1a2b"), releaseOf(null)], [null, null]);
  const releases = [[3, 9, 9], [4, 2, 0], [4, 2, 1], [4, 10, 0], [5, 0, 0]];
  assert.deepEqual(releases.map((release) => isAtLeast(release, [4, 2, 1])), [
    false,
    false,
    true,
    true,
    true,
  ]);
});

test("masking hides sealed values at any depth and changes nothing else", () => {
  assert.deepEqual(masked({ a: [{ key: sealed("x") }, null] }), { a: [{ key: "********" }, null] });
  fc.assert(
    fc.property(fc.json(), (json) => assert.deepEqual(masked(JSON.parse(json)), JSON.parse(json))),
  );
});

test("old events are upcast step by step, and newer ones refused", () => {
  const upcasters = {
    ZoneDeleted: [({ zone }) => ({ zoneId: zone }), ({ zoneId }) => ({ id: zoneId })],
  };
  const stored = (version, data, type = "ZoneDeleted") => ({ type, data, metadata: { version } });
  for (
    const event of [stored(1, { zone: "z" }), stored(2, { zoneId: "z" }), stored(3, { id: "z" })]
  ) {
    assert.deepEqual(upcast(Object.freeze(event), upcasters), stored(3, { id: "z" }));
  }
  assert.throws(() => upcast(stored(4, {}), upcasters), /version 4 was written by a newer release/);
  assert.throws(() => upcast(stored(1, {}, "ZoneTeleported")), /newer release/);
});

test.run();
