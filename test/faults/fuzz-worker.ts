// Gives one parser so many mutations of good input. Prints each fault, and then what was read.
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { verifiedPublicKey } from "../../src/adapters/est/csr.ts";
import { imageFacts } from "../../src/adapters/files/image-facts.ts";
import { readInventory } from "../../src/adapters/files/inventory-csv.ts";
import { readSite } from "../../src/adapters/files/site-yaml.ts";
import { inspect } from "../../src/adapters/firmware/intake.ts";
import { readLeases } from "../../src/adapters/lan/lease-files.ts";
import { readCommand } from "../../src/adapters/owgw/commands.ts";
import * as replies from "../../src/adapters/owgw/replies.ts";
import { decodeFrame } from "../../src/adapters/wss/decode-frame.ts";
import { packSample, unpackSample } from "../../src/app/events/packing/sample.ts";
import { readAgentReport } from "../../src/domain/agent/report.ts";
import { Refusal } from "../../src/domain/shared/errors.ts";
import { readReport } from "../../src/domain/kpis/report.ts";
import { nextSample } from "../../src/domain/kpis/sample.ts";
import * as frames from "../../src/domain/messages/frame.ts";
import { readNeighbours } from "../../src/domain/scans/neighbours.ts";
import { bucketOf, EVERY_ROW } from "../../src/projections/kpis/buckets.ts";
import { BOARDS, greeting, neighbours } from "../../src/simulator/boards.ts";
import { ROOT } from "../support/harness.ts";
import { sysupgradeTar, withMetadata } from "../support/images.ts";
import { png } from "../support/png.ts";
import { output } from "../support/processes.ts";
import { seeded } from "../support/random.ts";
import { stateAt, station } from "../support/reports.ts";

const [rounds, folder, ...names] = Deno.args;
let random;

const ODD_VALUES = [
  null,
  true,
  -1,
  0.5,
  2 ** 53,
  1e308,
  "",
  "x".repeat(5_000),
  "\ud800",
  [],
  [[]],
  {},
  { length: 1e9 },
];
const ODD_TEXTS = [
  '"',
  "\n",
  "\r",
  ",",
  "{",
  "[",
  "&a [*a,*a]",
  "!!binary ",
  "<<: ",
  "__proto__",
  "\0",
  "\ufeff",
  "9".repeat(30),
  "\t- ",
];

function mutatedBytes(good) {
  const { below, pick } = random;
  let bytes = Buffer.from(good);
  for (let count = 1 + below(3); count > 0 && bytes.length > 8; count--) {
    // Formats keep their sizes and offsets in headers and trailers, and an image is mostly zeros.
    let at = pick([
      below(bytes.length - 4),
      below(Math.min(200, bytes.length - 4)),
      Math.max(0, bytes.length - 5 - below(200)),
    ]);
    while (bytes[at] === 0 && below(50) > 0) at = below(bytes.length - 4);
    const around = (middle, skipped = 0) =>
      Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(at + skipped)]);
    bytes = pick([
      () => around(Buffer.of(bytes[at] ^ 1 << below(8)), 1),
      () => around(Buffer.of(below(256)), 1),
      () => around(Buffer.from(pick(["ffffffff", "00000000", "7fffffff", "ffffff7f"]), "hex"), 4),
      () => around(Buffer.from(pick(ODD_TEXTS).repeat(pick([1, 1, 3_000])))),
      () => around(bytes.subarray(below(at + 1), at)),
      () => around(Buffer.alloc(0), below(pick([10, bytes.length]))),
    ])();
  }
  return bytes;
}

function mutatedJson(good) {
  const share = random.pick([8, 40, 200]);
  return JSON.stringify(
    good,
    (key, value) =>
      key && random.below(share) === 0 ? structuredClone(random.pick(ODD_VALUES)) : value,
  );
}

let sample = null;
function readFrame(bytes) {
  const { frame } = decodeFrame(bytes);
  if (!frame) throw new Refusal("invalid", "Unreadable");
  frames.typeOfFrame(frame);
  const { capabilities } = frames.readGreeting(frame);
  const { scan } = frames.readReply(frame, (text) => text) ?? {};
  if (Array.isArray(scan)) readNeighbours(scan);
  readAgentReport(frame.params);
  const report = readReport(frame.params?.state, capabilities);
  if (!report) return;
  const context = { time: (sample?.time ?? 0) + 60_000, zoneId: null, wlanIdOf: () => null };
  bucketOf(unpackSample(packSample(sample = nextSample(sample, report, context))), EVERY_ROW);
}

const SERIAL = "903cb3bb0001";
const FRAMES = [
  { method: "connect", params: greeting(BOARDS[0], SERIAL, 1, "coldboot") },
  { method: "state", params: { state: stateAt(5, [station(1, 5), station(2, 3)]) } },
  {
    id: 1,
    result: {
      uuid: 1,
      status: { error: 0, rejected: ["a"], scan: neighbours(BOARDS[0], SERIAL, 20) },
    },
  },
];
const example = (name) => readFileSync(join(ROOT, "examples", name));
const fromBytes = (goods) => () => mutatedBytes(random.pick(goods));

/** Each gives what makes an input, and what reads one. */
const PARSERS = {
  frames: () => [() => {
    const text = mutatedJson(random.pick(FRAMES));
    const packed = () =>
      JSON.stringify({
        method: "state",
        params: { compress_64: mutatedBytes(deflateSync(text)).toString("base64") },
      });
    return Buffer.from(random.pick([() => text, () => text, () => mutatedBytes(text), packed])());
  }, readFrame],
  "gateway replies": () => {
    const good = {
      serialNumber: SERIAL,
      connected: true,
      ipAddress: "[::1]:1",
      errorCode: 0,
      status: "completed",
      results: { status: {} },
      details: '{"uuid":1}',
      values: [{ data: "{}", recorded: 1, sanity: 1 }],
    };
    return [() => mutatedJson(good), (text) => {
      const body = JSON.parse(text);
      for (const read of [replies.readStatistics, replies.readHealthchecks]) read(SERIAL, body);
      readCommand(body);
      if (!replies.readDevice(body)) throw new Refusal("invalid", "No device");
    }];
  },
  async "certificate requests"() {
    const line =
      `openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout /dev/null -subj /CN=${SERIAL}`;
    const pem = await output(line.split(" "));
    return [fromBytes([pem, Buffer.from(pem.replace(/-.*-/g, ""), "base64")]), verifiedPublicKey];
  },
  async "firmware images"() {
    const tars = await Promise.all(
      ["xz", "gzip"].map((kind) =>
        sysupgradeTar("v4.0.0", { flags: ["-comp", kind], kernelBytes: 10 })
      ),
    );
    const make = () =>
      random.below(2) ? withMetadata(fromBytes(tars)()) : mutatedBytes(withMetadata(tars[0]));
    return [
      make,
      (bytes) =>
        inspect({
          bytes: bytes.length,
          read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
        }),
    ];
  },
  "lease files": () => [
    fromBytes([
      "1900000000 90:3c:b3:bb:00:01 10.0.0.1 ap *\n0 90:3c:b3:bb:00:02 10.0.0.2 * *\n",
      "lease 10.0.0.1 {\n  ends 4 2030/01/01 00:00:00;\n  binding state active;\n  hardware ethernet 90:3c:b3:bb:00:01;\n}\n",
      "address,hwaddr,client_id,valid_lifetime,expire,subnet_id,state\n10.0.0.1,90:3c:b3:bb:00:01,,3600,1900000000,1,0\n",
    ]),
    (bytes) => readLeases(bytes, 1_800_000_000_000),
  ],
  CSV: () => [fromBytes([example("inventory.csv")]), (bytes) => readInventory(bytes)],
  YAML: () => [fromBytes([example("site.yaml")]), readSite],
  "floor plans": () => [fromBytes([png(8, 8)]), imageFacts],
};

for (const name of names) {
  const [make, read] = await PARSERS[name]();
  const counts = { name, read: 0, refused: 0, faults: [] };
  for (let round = 0; round < rounds; round++) {
    random = seeded(`${name} ${round}`);
    const input = make();
    // If the parser hangs or runs out of memory, this is what did it.
    writeFileSync(join(folder, "input"), input);
    try {
      await read(input);
      counts.read++;
    } catch (error) {
      if (error instanceof Refusal) counts.refused++;
      else if (counts.faults.length < 3) {
        counts.faults.push(`${round}: ${error.stack.slice(0, 400)}`);
      }
    }
  }
  console.log(JSON.stringify(counts));
}
