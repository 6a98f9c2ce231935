import { Buffer } from "node:buffer";
import fc from "fast-check";
import { packRows, unpackRows } from "../../src/app/events/packing/rows.ts";
import { packSample, unpackSample } from "../../src/app/events/packing/sample.ts";
import { Packer, Unpacker } from "../../src/app/events/packing/values.ts";
import { MAX_APPEND_BYTES } from "../../src/app/ports/event-store.ts";
import { bucketOf, EVERY_ROW, merged, shownRows } from "../../src/projections/kpis/buckets.ts";
import stored from "../fixtures/figures-layout-1.json" with { type: "json" };
import { assert, suite } from "../support/harness.ts";
import { macOf, radio, ssid, stateAt, station } from "../support/reports.ts";
import { samplesOf } from "../support/samples.ts";

const test = suite("stored figures");

test("every number comes back exactly", () => {
  const numbers = fc.oneof(
    fc.maxSafeInteger(),
    fc.integer().map((parts) => parts / 1000),
    fc.double({ noNaN: true }).filter((value) => !Object.is(value, -0)),
  );
  fc.assert(
    fc.property(fc.array(numbers), (values) => {
      const out = new Packer();
      out.numbers(values);
      assert.deepEqual(new Unpacker(out.finish()).numbers(), values);
    }),
    { seed: 1, numRuns: 1_000 },
  );
});

test("a sample and a bucket in the first layout read as what they were made from", () => {
  const fields = { ipaddr_v4: "10.0.0.7", rx_rate: { bitrate: 866_700, vht: true, mcs: 9 } };
  const reports = [1, 2].map((minute) => [
    minute * 60,
    stateAt(minute, [station(1, minute, fields)], { radios: [radio("5G", minute)] }),
  ]);
  const [, sample] = samplesOf(reports, { zoneId: "z", wlanIdOf: () => "w" });
  const { rows } = bucketOf(sample, EVERY_ROW);
  for (const packed of [Buffer.from(stored.sample, "base64"), packSample(sample)]) {
    assert.deepEqual(unpackSample(packed), sample);
  }
  for (const packed of [Buffer.from(stored.bucket, "base64"), packRows(rows)]) {
    assert.deepEqual(shownRows(unpackRows(packed, EVERY_ROW)), shownRows(rows));
  }
  assert.throws(() => unpackSample(Buffer.of(2)), /layout 2 need a newer release/);
});

test("a flood of clients fits one append, and costs only the rows of those least seen", () => {
  const samples = samplesOf(Array.from({ length: 10 }, (_, minute) => {
    const passing = Array.from({ length: 2_000 }, (_, n) => station(1 + minute * 2_000 + n, 1));
    const ssids = [ssid("5G", [station(0, 1), ...passing], { ssid: "€".repeat(200) })];
    return [minute * 60, stateAt(minute + 1, [], { ssids })];
  }));
  assert.equal(samples[0].clients.length, 1_024);
  const { rows } = merged(0, samples.map((sample) => bucketOf(sample, EVERY_ROW)));
  const packed = packRows(rows);
  assert.ok(packed.length * 4 / 3 < MAX_APPEND_BYTES - 1_000);
  const kept = unpackRows(packed, EVERY_ROW);
  assert.ok(Object.keys(kept).length < Object.keys(rows).length);
  for (const key of ["all", "radio 5G", `client ${macOf(0)}`]) {
    assert.deepEqual(kept[key].figures, rows[key].figures);
  }
});

test.run();
