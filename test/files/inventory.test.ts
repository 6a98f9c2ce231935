import { Buffer } from "node:buffer";
import fc from "fast-check";
import { readInventory } from "../../src/adapters/files/inventory-csv.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("reading an inventory");

const read = (file, encoding) => readInventory(Buffer.from(file), encoding);
const items = (file, encoding) =>
  read(file, encoding).rows.map(({ mac, name, profile, room }) => [mac, name, profile, room]);

const PLAIN = "MAC,Name,Profile,Room\n90:3c:b3:bb:00:01,Café,Rooms,0101\n001122334455,,,\n";
const EXPECTED = [
  ["903cb3bb0001", "Café", "Rooms", "0101"],
  ["001122334455", undefined, undefined, undefined],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAME = {
  plain: PLAIN,
  "a byte-order mark": `\ufeff${PLAIN}`,
  "UTF-16 with tabs": utf16(`\ufeff${PLAIN.replaceAll(",", "\t")}`),
  "UTF-16, big-endian": utf16(`\ufeff${PLAIN}`).swap16(),
  "UTF-16 with no mark": utf16(PLAIN),
  "Windows-1252": Buffer.from(PLAIN, "latin1"),
  semicolons: PLAIN.replaceAll(",", ";"),
  "a sep= line": `sep=|\r\n${PLAIN.replaceAll(",", "|")}`,
  "CR LF": PLAIN.replaceAll("\n", "\r\n"),
  "CR, and Ctrl-Z": `${PLAIN.replaceAll("\n", "\r")}\x1a`,
  "title rows": `Harbour Hotel; 19" racks, MAC list,,\n\nOrder,123456789012\n${PLAIN}`,
  "blank rows": `\n,,,\n${PLAIN.replaceAll("\n", "\n\n, ,,\n")}`,
  "a repeated header": PLAIN.replace("\n0011", "\nMAC,Name,Profile,Room\n0011"),
  "other headings": PLAIN.replace(/.*/, " mac address ,AP_NAME,profile name,Room No."),
  "no header": PLAIN.replace(/.*\n/, ""),
  "quotes and spaces": PLAIN.replace(/[^,\n]+/g, ' "$&"'),
  "another order":
    "Serial,Room,Note,MAC,Profile,Name\nX1,0101,x,903C.B3BB.0001,Rooms,Café\nX2,,,0:11:22:33:44:55\n",
  "cells kept as text": PLAIN.replace("0101", '"=""0101"""').replace("\n0011", "\n'0011"),
};

test("it is the same however it was saved", () => {
  for (const [how, file] of Object.entries(SAME)) assert.deepEqual(items(file), EXPECTED, how);
});

test("what was assumed is said", () => {
  assert.deepEqual(read(PLAIN).warnings, []);
  assert.match(read(SAME["Windows-1252"]).warnings[0], /windows-1252: line 2 has "Café"/);
  assert.match(read(SAME["no header"]).warnings[0], /no header/);
  assert.match(read(SAME["another order"]).warnings[0], /ignored: "Serial", "Note"/);
});

test("another code page is read when it is named, and otherwise refused", () => {
  const file = Buffer.from("MAC,Name\n903cb3bb0001,\xd5\xee\xeb\xeb\n", "latin1");
  assert.throws(() => read(file), /Line 2 is neither UTF-8 nor windows-1252.*windows-1251/);
  assert.equal(items(file, "windows-1251")[0][1], "Холл");
  assert.throws(() => read(file, "klingon"), /"klingon" is not known/);
  assert.equal(
    items(Buffer.from("MAC,Name\n903cb3bb0001,Bob\x92s \x80\n", "latin1"))[0][1],
    "Bob’s €",
  );
});

test("a MAC that a spreadsheet turned into a number is reported with its row", () => {
  const numbers = ["9.03457E+11", "1,12233E+11", "9.0E11", "1122334455", "903457000000"];
  for (const cell of [...numbers, "112233445566.0", "112,233,445,566", "1E+100"]) {
    assert.throws(
      () => read(`Title\n\nName;MAC\nBar;${cell}\n`),
      /row 4, mac: .* is a number/,
      cell,
    );
  }
  assert.deepEqual(items("MAC\n903456789E12\n112233445566\n").map(([mac]) => mac), [
    "903456789e12",
    "112233445566",
  ]);
});

test("every faulty row is named", () => {
  const rows = [
    '903cb3bb0001,"Two\nlines"',
    "nonsense,A",
    ",B",
    "903cb3bb0002,C",
    "90-3C-B3-BB-00-02,D",
  ];
  assert.throws(() => read(["MAC,Name", ...rows, "903cb3bb0003,Bar, left"].join("\n")), (error) => {
    assert.deepEqual(error.errors.map(({ field }) => field), [
      "row 2, name",
      "row 3, mac",
      "row 4, mac",
      "row 6, mac",
      "row 7",
    ]);
    assert.equal(error.errors[3].message, "is in row 5 too");
    return true;
  });
});

test("a file that is no inventory says why", () => {
  const refusals = [
    ["", /is empty/],
    ["MAC,Name\n", /no rows/],
    ["Name,Room\nBar,1\n", /must be headed MAC/],
    ["MAC,mac address\n", /could be the mac column/],
    ["Title\n90:3c:b3:bb:00:01\nMAC\n903cb3bb0002\n", /row 2: An AP is above the header/],
    ['MAC,Name\n903cb3bb0001,A\n903cb3bb0002,"B\n903cb3bb0003,C\n', /row 3: A quote/],
    [
      Buffer.from("MAC,Name\n903cb3bb0001,Caf\xc3\xa9\n903cb3bb0002,\xe9\n", "latin1"),
      /line 3 is not/,
    ],
    ["MAC\n00:00:00:00:00:00\n", /row 2, mac: .* is a placeholder/],
    ["MAC\nFF-FF-FF-FF-FF-FF\n", /row 2, mac: .* is a placeholder/],
    ["MAC,Room\n903cb3bb0001,#N/A\n", /row 2, room: is a spreadsheet's error/],
    ["PK\x03\x04", /workbook/],
  ];
  for (const [file, message] of refusals) assert.throws(() => read(file), message);
});

test("damaged files are read or refused, and never crash", () => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.constantFrom(0, 9, 10, 13, 34, 44, 59, 0xd8, 0xff)),
  );
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(SAME)), damage, (file, edits) => {
      const bytes = Buffer.from(file);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      try {
        assert.ok(readInventory(bytes).rows.every(({ mac }) => /^[0-9a-f]{12}$/.test(mac)));
      } catch (error) {
        assert.equal(error.name, "Refusal", error.stack);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.run();
