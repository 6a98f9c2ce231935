import { z } from "zod";
import { fieldBody } from "../../src/cli/field-flags.ts";
import {
  addedFields,
  editedRow,
  editedValues,
  field,
} from "../../src/domain/network/kinds/field-table.ts";
import { FIELD_TABLES } from "../../src/domain/network/kinds/tables.ts";
import { WLAN_DEFAULTS, WLAN_FIELDS } from "../../src/domain/network/kinds/wlan.ts";
import { thingOf } from "../../src/projections/network/things.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("field tables");

test("every default and implied value fits its field, and no flag is taken twice", () => {
  for (const table of Object.values(FIELD_TABLES)) {
    for (const [name, { stored, default: usual, added }] of Object.entries(table)) {
      for (const value of [usual, added.implied].filter((value) => value !== undefined)) {
        assert.deepEqual(stored.parse(value), value, name);
      }
    }
    const flags = editedValues(table).map(({ flag }) => flag.split(" ")[0]);
    assert.deepEqual([...new Set(flags)], flags);
  }
});

test("an old event is given the implied value, not the default", () => {
  const row = (added) => field(z.boolean(), { default: true, added, editor: "own" });
  const table = {
    a: row("first"),
    b: row({ version: 3, implied: false }),
    c: row({ version: 2, implied: null }),
  };
  assert.deepEqual(addedFields(table), [{ c: null }, { b: false }]);
});

test("an object is edited member by member, and null puts its default back", () => {
  const current = { ...WLAN_DEFAULTS, rateLimit: { downloadMbps: 5, uploadMbps: 1 } };
  const edited = (rateLimit) => editedRow(WLAN_FIELDS, current, { rateLimit }).rateLimit;
  assert.deepEqual(edited({ uploadMbps: null }), { downloadMbps: 5, uploadMbps: null });
  assert.deepEqual(edited(undefined), current.rateLimit);
  assert.deepEqual(edited(null), { downloadMbps: null, uploadMbps: null });
});

test("on the command line, none is null only for a field that can be", () => {
  assert.deepEqual(
    fieldBody(WLAN_FIELDS, { ssid: "none", vlan: "none", uploadLimit: 3, hidden: false }),
    { ssid: "none", vlan: null, hidden: false, rateLimit: { uploadMbps: 3 } },
  );
});

test("an unknown event is not taken for a WLAN's", () => {
  assert.throws(() => thingOf({ type: "PortCreated", data: { id: "p" } }), /PortCreated is not/);
});

test.run();
