import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { jweSealer } from "../../src/adapters/sealing/jwe-sealer.ts";
import { configureFrame } from "../../src/adapters/wss/configure-frame.ts";
import { decodeFrame } from "../../src/adapters/wss/decode-frame.ts";
import { inflated } from "../support/devices.ts";
import { assert, suite } from "../support/harness.ts";
import { compressed } from "../support/scripted-ap.ts";

const test = suite("wire formats");

const request = (pad, acceptsCompressed = true) =>
  configureFrame({
    serial: "903cb3bb0001",
    uuid: 1_766_000_000,
    config: { pad },
    acceptsCompressed,
  });

test("a configure frame is plain up to 32,768 bytes, and compressed past that", () => {
  const room = 32_768 - request("").text.length;
  const fits = "é".repeat(100) + "x".repeat(room - 200);
  assert.equal(Buffer.byteLength(request(fits).text), 32_768);

  const frame = JSON.parse(request(`${fits}x`).text);
  const { params } = inflated(frame);
  assert.equal(params.config.pad, `${fits}x`);
  assert.equal(frame.params.compress_sz, Buffer.byteLength(JSON.stringify(params)));
});

test("one that cannot fit is not sent", () => {
  assert.match(request("x".repeat(40_000), false).impossible, /takes no compressed commands/);
  assert.match(request(randomBytes(40_000).toString("hex")).impossible, /even compressed/);
});

test("an inflated frame's text is the JSON of the frame, for any envelope", () => {
  const object = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }));
  fc.assert(fc.property(object, object, (envelope, params) => {
    const decoded = decodeFrame(
      Buffer.from(JSON.stringify({ ...envelope, params: compressed(params) })),
    );
    assert.deepEqual(JSON.parse(decoded.text), JSON.parse(JSON.stringify({ ...envelope, params })));
    assert.deepEqual(decoded.frame, JSON.parse(decoded.text));
  }));
});

test("a sealed secret opens only whole and under its own key", async () => {
  const [sealer, other] = await Promise.all([
    jweSealer(randomBytes(32)),
    jweSealer(randomBytes(32)),
  ]);
  const secret = "\ufeffpässword";
  const [first, second] = [await sealer.seal(secret), await sealer.seal(secret)];
  assert.equal(await sealer.unseal(first), secret);
  assert.deepEqual([first.digest === second.digest, first.$sealed === second.$sealed], [
    true,
    false,
  ]);
  assert.notEqual((await other.seal(secret)).digest, first.digest);
  await assert.rejects(other.unseal(first), /decryption/);
  const spliced = first.$sealed.split(".").with(3, second.$sealed.split(".")[3]).join(".");
  await assert.rejects(sealer.unseal({ $sealed: spliced }), /decryption/);
});

test.run();
