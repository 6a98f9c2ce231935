import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { imageIntake, inspect } from "../../src/adapters/firmware/intake.ts";
import { Refusal } from "../../src/domain/shared/errors.ts";
import { sha256 } from "../../src/domain/shared/fingerprint.ts";
import { assert, DEVICES, scratch, suite, until } from "../support/harness.ts";
import { addImage, sysupgradeTar, upload, withBlock, withMetadata } from "../support/images.ts";
import { ADMIN_TOKEN } from "../support/operator.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("the firmware library");
const withSquashfs = test.needing("mksquashfs");

const factsOf = (image) =>
  inspect({
    bytes: image.length,
    read: (at, length) => Promise.resolve(image.subarray(at, at + length)),
  });

async function download(site, id, headers) {
  const response = await fetch(`${site.url}/api/v1/firmware/${id}/file`, {
    headers: { Authorization: `Bearer ${ADMIN_TOKEN}`, ...headers },
  });
  return [
    response.status,
    response.headers.get("Content-Range"),
    Buffer.from(await response.arrayBuffer()),
  ];
}

test.needing("devices")(
  "the real fwtool's trailers are read, signed or not, and one wrong bit is refused",
  async () => {
    await using site = await startSite();
    for (const name of ["wf196-dummy.tar", "wf196-dummy-signed.tar"]) {
      const image = readFileSync(join(DEVICES, "images", name));
      const { status, json } = await upload(site, image, name);
      assertHas(json, {
        compatibility: "cig_wf196",
        compatibilitySource: "trailer",
        version: null,
        estSupported: true,
        sha256: sha256(image),
      });
      assert.equal(status, 201);
      image[600] ^= 1;
      assert.match(
        (await upload(site, image, name, { compatibility: "cig_wf196" })).json.detail,
        /CRC does not match/,
      );
    }
  },
);

withSquashfs(
  "the version is read from each layout of root filesystem that mksquashfs writes",
  async () => {
    const layouts = [
      { flags: ["-comp", "xz", "-b", "256k"], files: 900 },
      { flags: ["-comp", "gzip", "-no-fragments"] },
      { flags: ["-comp", "zstd"], kernelBytes: 1024 * 1024 - 1100 },
      { flags: ["-noI", "-noD", "-noF"], files: 400 },
    ];
    for (const layout of layouts) {
      assert.match(
        (await factsOf(await sysupgradeTar("v4.1.1", layout))).release,
        /TIP-v4\.1\.1-/,
        layout.flags.join(" "),
      );
    }
    assert.equal(
      (await factsOf(await sysupgradeTar("v4.1.1", { flags: ["-comp", "lzo"] }))).release,
      null,
    );
  },
);

withSquashfs(
  "a damaged root filesystem gives a refusal or no version, and never a crash",
  async () => {
    for (const flags of [["-noI", "-noD", "-noF"], ["-comp", "xz"]]) {
      const image = await sysupgradeTar("v4.1.1", { flags });
      const start = image.indexOf("hsqs");
      const edits = fc.array(fc.tuple(fc.nat(1_400), fc.nat(255)), { minLength: 1, maxLength: 6 });
      await fc.assert(
        fc.asyncProperty(edits, async (changes) => {
          const copy = Buffer.from(image);
          for (const [offset, byte] of changes) copy[start + offset] = byte;
          await factsOf(copy).catch((error) => assert.ok(error instanceof Refusal, error));
        }),
        { seed: 6, numRuns: 200 },
      );
      assert.match((await factsOf(image)).release, /v4\.1\.1/);
    }
  },
);

withSquashfs(
  "the record says where its model and version came from, and a contradiction is refused",
  async () => {
    await using site = await startSite();
    const opaque = () => withMetadata(randomBytes(100));
    const readable = withMetadata(await sysupgradeTar("v4.2.7"));
    const accepted = [
      [[readable, "v1.0.0.tar"], { version: "v4.2.7", versionSource: "root-filesystem" }],
      [[opaque(), "../acme-4.0.0-0.027 (1).tar"], {
        version: "v4.0.0-0.027",
        versionSource: "file-name",
        fileName: "acme-4.0.0-0.027_1_.tar",
      }],
      [[opaque(), "v1.0.0.tar", { version: "4.1.0" }], {
        version: "v4.1.0",
        versionSource: "operator",
      }],
      [[randomBytes(9), "x.bin", { compatibility: "edgecore,eap101" }], {
        compatibility: "edgecore_eap101",
        compatibilitySource: "operator",
      }],
      [
        [withMetadata(randomBytes(9), {
          compat_version: "1.1",
          supported_devices: ["a,b - Image version mismatch"],
          new_supported_devices: ["a,b", "a,c"],
        })],
        { compatibilities: ["a_b", "a_c"] },
      ],
    ];
    for (const [given, expected] of accepted) {
      assertHas((await upload(site, ...given)).json, expected);
    }

    const refused = [
      [[randomBytes(9)], /no fwtool trailer, so state the model/],
      [[Buffer.alloc(0), "x", { compatibility: "a_b" }], /empty/],
      [[opaque(), "x", { compatibility: "cig_wf189" }], /is for cig_wf196, not cig_wf189/],
      [[readable, "x", { version: "4.0.0" }], /is v4\.2\.7, not v4\.0\.0/],
      [[opaque(), "x", { sha256: "0".repeat(64) }], /SHA-256 is/],
      [[opaque(), "x", { model: "a" }], /model: is not a known field/],
      [[withBlock(randomBytes(9), 1, Buffer.from("12345678{"))], /metadata is not JSON/],
      [
        [readable.subarray(0, readable.indexOf("hsqs") + 200), "x", { compatibility: "cig_wf196" }],
        /ends inside its root filesystem/,
      ],
    ];
    for (const [given, cause] of refused) {
      assert.match((await upload(site, ...given)).json.detail, cause);
    }
    assert.match((await site.request("POST", "/firmware", { body: {} })).json.detail, /multipart/);

    const { items } = await site.get("/firmware");
    assert.deepEqual([items.length, (await upload(site, readable)).json.id], [
      accepted.length,
      items[0].id,
    ]);
    assert.equal(
      (await site.patch(`/firmware/${items[1].id}`, { version: "4.0.1" })).versionSource,
      "operator",
    );
    assert.equal(
      (await site.request("PATCH", `/firmware/${items[0].id}`, { body: { version: "4.0.1" } }))
        .status,
      409,
    );
    assert.deepEqual(readdirSync(join(site.config.dataDir, "incoming")), []);
  },
);

withSquashfs(
  "an image comes back whole or in ranges, after a restart, until it is deleted",
  async () => {
    using folder = scratch();
    let image;
    {
      await using site = await startSite({ dataDir: folder.path });
      image = await addImage(site, "v4.2.7", { kernelBytes: 1_200_000 });
      site.clock.step(2 * 86_400_000);
    }
    await using site = await startSite({ dataDir: folder.path });
    site.clock.step(2 * 86_400_000);
    const { id, content, bytes } = image;
    const part = (
      from,
      to,
    ) => [206, `bytes ${from}-${to - 1}/${bytes}`, content.subarray(from, to)];
    assert.deepEqual(await download(site, id), [200, null, content]);
    assert.deepEqual(
      await download(site, id, { Range: "bytes=524287-1048576" }),
      part(524_287, 1_048_577),
    );
    assert.deepEqual(await download(site, id, { Range: "bytes=1048576-" }), part(1_048_576, bytes));
    assert.deepEqual(await download(site, id, { Range: "bytes=-16" }), part(bytes - 16, bytes));
    assert.deepEqual((await download(site, id, { Range: `bytes=${bytes}-` })).slice(0, 2), [
      416,
      `bytes */${bytes}`,
    ]);
    assert.equal((await download(site, id, { Range: "bytes=0-9", "If-Range": '"other"' }))[0], 200);

    const [{ stream }] = await site.events({ type: "FilePartStored" });
    await site.delete(`/firmware/${id}`);
    assert.deepEqual(
      [
        (await download(site, id))[0],
        await site.controller.services.store.read(stream, { limit: 1 }),
      ],
      [404, []],
    );
  },
);

test("an upload that is too large or breaks off leaves nothing behind", async () => {
  await using site = await startSite();
  const incoming = () => readdirSync(join(site.config.dataDir, "incoming"));
  function begin(length) {
    const socket = connect(site.controller.consolePort, "127.0.0.1").on("error", () => {});
    socket.write([
      ...[
        "POST /api/v1/firmware HTTP/1.1",
        "Host: x",
        `Authorization: Bearer ${ADMIN_TOKEN}`,
        `Content-Length: ${length}`,
      ],
      ...[
        "Content-Type: multipart/form-data; boundary=b",
        "",
        "--b",
        'Content-Disposition: form-data; name="file"; filename="x"',
      ],
      ...["", "some bytes of it"],
    ].join("\r\n"));
    return socket;
  }
  const [answer] = await begin(300 * 2 ** 20).take(1).toArray();
  assert.match(String(answer), /^HTTP\/1.1 413/);
  const socket = begin(1_000_000);
  await until(() => Promise.try(() => incoming().length).catch(() => 0));
  socket.destroy();
  await until(() => incoming().length === 0);

  using folder = scratch();
  const megabyte = Buffer.alloc(2 ** 20);
  await assert.rejects(
    imageIntake(folder.path)(ReadableStream.from(Array(257).fill(megabyte))),
    /larger than 256 MiB/,
  );
  assert.deepEqual(readdirSync(folder.path), []);
});

test.run();
