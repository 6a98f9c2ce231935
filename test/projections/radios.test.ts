import { span } from "../../src/domain/shared/channels.ts";
import { assert, suite } from "../support/harness.ts";
import { AX, board, phy, render, TRI_BAND } from "../support/rendering.ts";

const test = suite("radios");

const WIDE = [...AX, "HE160"];
const ALL_5G = [...span(36, 64), ...span(100, 144), ...span(149, 165)];
const SPLIT = board(phy("5G", AX, span(36, 64)), phy("5G", AX, ALL_5G.slice(8)));

const radios = ({ config }) =>
  config.radios.map((radio) =>
    `${radio.band} ${radio["channel-mode"]}${radio["channel-width"]} ${radio.channel}`
  );
const on = (band, radio, more) => ({ ap: { radios: { [band]: radio } }, ...more });

test("by default each band has the newest mode, a modest width and its own channel", () => {
  assert.deepEqual(radios(render(TRI_BAND)), ["2G HE20 auto", "5G HE40 auto", "6G HE80 auto"]);
  assert.deepEqual(radios(render(board(phy("2G", ["HT20", "VHT20"])))), ["2G HT20 auto"]);
});

const LOWERED = [
  [
    board(phy("5G", ["VHT20", ...AX]), phy("5G", ["VHT20"])),
    {},
    ["5G VHT20 auto"],
    /no 40 MHz mode/,
  ],
  [board(phy("5G", [])), {}, [], /stays off: the board has no 20 MHz mode/],
  [
    board(phy("5G", AX)),
    on("5G", { width: 160, channel: 100 }),
    ["5G HE80 100"],
    /no 160 MHz mode/,
  ],
  [board(phy("6G", WIDE)), on("6G", { width: 320 }), ["6G HE160 auto"], /no 320 MHz mode/],
  [
    board(phy("5G", WIDE, span(36, 48))),
    on("5G", { width: 160 }),
    ["5G HE80 auto"],
    /no 160 MHz channel/,
  ],
  [
    board(phy("5G", AX, ALL_5G)),
    on("5G", { channel: 40 }),
    ["5G HE20 40"],
    /40 does not start a 40 MHz/,
  ],
  [board(phy("5G", AX, ALL_5G)), on("5G", { channel: 165 }), ["5G HE20 165"], /165 does not start/],
  [
    board(phy("5G", AX, span(100, 140))),
    on("5G", { channel: 132, width: 80 }),
    ["5G HE40 132"],
    /not list channel 144/,
  ],
  [
    board(phy("5G", AX, span(36, 64))),
    on("5G", { channel: 149 }),
    ["5G HE40 auto"],
    /not list channel 149/,
  ],
  [
    board(phy("5G", AX, span(100, 144))),
    { zone: { dfs: false } },
    [],
    /no 20 MHz channel outside DFS/,
  ],
  [board(phy("2G", AX, span(1, 13, 1))), on("2G", { channel: 13 }, { zone: { country: "US" } }), [
    "2G HE20 auto",
  ], /US does not allow/],
  [
    board(phy("6G", AX)),
    on("6G", { channel: 197 }, { firmware: "TIP-v3.2.1-0" }),
    ["6G HE80 auto"],
    /above 196/,
  ],
  [
    board(phy("6G", AX)),
    on("6G", { channel: 229 }, { firmware: "TIP-v4.0.0-0" }),
    ["6G HE40 229"],
    /80 MHz block/,
  ],
  [
    board(phy("5G", AX, ALL_5G), phy("5G", AX, ALL_5G)),
    on("5G", { channel: 36 }),
    ["5G HE40 auto"],
    /would share it/,
  ],
  [board(phy("5G", AX)), on("5G", { secondChannel: 149 }), ["5G HE40 auto"], /no second 5G radio/],
  [board(phy("5G", AX)), on("6G", { txPower: 3 }), ["5G HE40 auto"], /no such radio/],
];

test("what a board lacks is lowered here, with the reason", () => {
  for (const [capabilities, site, expected, reason] of LOWERED) {
    const result = render(capabilities, site);
    assert.deepEqual(radios(result), expected, String(reason));
    assert.match(result.notes.join("\n"), reason);
  }
});

const REFUSED = [
  [on("5G", { channel: 40, width: 80 }), "radios.5G.channel", /36, 52, 100, 116, 132, 149/],
  [on("6G", { channel: 233, width: 40 }), "radios.6G.channel", /40 MHz on channel 233/],
  [on("5G", { channel: 36, secondChannel: 44 }), "radios.5G.secondChannel", /36 to 64/],
  [on("5G", { channel: 52 }, { zone: { dfs: false } }), "radios.5G.channel", /needs DFS/],
  [on("5G", { width: 160 }, { zone: { dfs: false } }), "radios.5G.width", /needs DFS/],
  [{ zone: { dfs: false, channelWidth: { "5G": 160 } } }, "channelWidth.5G", /needs DFS/],
  [{ zone: { channelWidth: { "2G": 80 } } }, "channelWidth.2G", /one of 20, 40/],
  [on("5G", { width: 320 }), "radios.5G.width", /one of 20, 40, 80, 160/],
  [on("2G", { channel: 14 }), "radios.2G.channel", /1 to 13/],
  [on("2G", { channel: 36 }), "radios.2G.channel", /1 to 13/],
  [on("5G", { channel: 38 }), "radios.5G.channel", /steps of 4/],
  [on("5G", { txPower: 31 }), "radios.5G.txPower", /0 to 30/],
];

test("what no board could do is refused, at its field", () => {
  for (const [site, field, message] of REFUSED) {
    assert.throws(() => render(TRI_BAND, site), (error) => {
      assert.equal(error.errors?.[0].field ?? error.details.field, field);
      assert.match(error.message, message);
      return true;
    });
  }
});

test("each of two 5 GHz radios takes the channel that is in its half", () => {
  assert.deepEqual(radios(render(SPLIT, on("5G", { channel: 149 }))), [
    "5G-lower HE40 auto",
    "5G-upper HE40 149",
  ]);
  assert.deepEqual(radios(render(SPLIT, on("5G", { channel: 100, secondChannel: 48 }))), [
    "5G-lower HE20 48",
    "5G-upper HE40 100",
  ]);
});

test("the AP outranks its profile, and the profile its zone; each value names its source", () => {
  const { config, effective } = render(TRI_BAND, {
    zone: { txPower: { "2G": 10, "5G": 11, "6G": 12 }, channelWidth: { "6G": 160 }, dfs: false },
    profile: { txPower: { "2G": 20, "5G": 21 } },
    ap: { radios: { "2G": { txPower: 0, width: 40 } } },
  });
  assert.deepEqual(config.radios.map((radio) => [radio["tx-power"], radio["allow-dfs"]]), [
    [0, undefined],
    [21, false],
    [12, undefined],
  ]);
  const names = ["2G.txPower", "5G.txPower", "6G.txPower", "2G.width", "6G.width", "5G.channel"];
  assert.deepEqual(names.map((name) => effective[`radios.${name}`]), [
    { value: 0, source: "access-point" },
    { value: 21, source: "profile" },
    { value: 12, source: "zone" },
    { value: 40, source: "access-point" },
    { value: 80, source: "board", requested: { value: 160, source: "zone" } },
    { value: null, source: "default" },
  ]);
});

test("the country is the zone's, else the AP's own", () => {
  const country = (reported, country) =>
    render({ ...TRI_BAND, country: reported }, { zone: { country } }).config.radios[0].country;
  assert.deepEqual([country("CA", "NO"), country("CA", null), country("??", null)], [
    "NO",
    "CA",
    undefined,
  ]);
});

test("RRM moves channels only on an AP with none pinned", () => {
  const policy = (site) => render(TRI_BAND, site).config.services.rrm?.chanutil.algo;
  assert.deepEqual([{}, { zone: { rrm: false } }, on("2G", { channel: 6 })].map(policy), [
    "acs",
    undefined,
    undefined,
  ]);
});

test.run();
