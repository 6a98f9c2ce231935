import { Buffer } from "node:buffer";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { ADMIN_TOKEN, SERIAL } from "../support/operator.ts";
import { png } from "../support/png.ts";
import { report, stateAt, station } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("floor plans");

const OTHER = "0a0000000002";

// The headers of a 3 by 2 image. The JPEG's first segment holds an end marker, as a thumbnail does.
const JPEG = "ffd8ffe10004ffd9ffc0000b080002000301011100ffda0008010100003f00123456ffd9";
const WEBP = "524946461a000000574542505650384c0d0000002f02400000071011118888fe0700";

async function newPlan(site, name = "Ground") {
  const route = `/floor-plans/${(await site.post("/floor-plans", { name })).id}`;
  return {
    route,
    upload: (image) => site.api.send("PUT", `${route}/image`, image, { contentType: "image/png" }),
    place: (serial, x, y) => site.api.send("PUT", `${route}/access-points/${serial}`, { x, y }),
  };
}

test("an image comes back as it was sent, and a new one keeps places and scale in proportion", async () => {
  await using site = await startSite();
  await site.post("/access-points", { mac: SERIAL });
  const { route, upload, place } = await newPlan(site);
  const image = png(1_600, 800);
  await upload(image);
  const response = await fetch(`${site.url}/api/v1${route}/image`, {
    headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
  });
  assert.ok(image.equals(Buffer.from(await response.arrayBuffer())));
  assert.equal(response.headers.get("Content-Type"), "image/png");

  await site.patch(route, { scale: { from: { x: 0, y: 0 }, to: { x: 300, y: 400 }, meters: 25 } });
  await place(SERIAL, 400, 200);
  assertHas(await upload(png(160, 80)), { metersPerPixel: 0.5, accessPoints: [{ x: 40, y: 20 }] });
  const upstairs = await newPlan(site, "First");
  await upstairs.upload(png(10, 10));
  await upstairs.place(SERIAL, 1, 1);
  assertHas(await site.get(route), { accessPoints: [] });

  const { store } = site.controller.services;
  const files = (await site.events({ type: "FloorPlanImageSet" })).map(({ data }) =>
    data.image.fileId
  );
  await site.delete(route);
  const parts = await Promise.all(files.map((id) => store.read(`file-${id}`, { limit: 9 })));
  assert.deepEqual(parts.map(({ length }) => length), [0, 0, 1]);
});

test("a heatmap has each AP's figure at its place, a blend between, and nothing far away", async () => {
  await using site = await startSite();
  const [first, other] = [await site.adopt(), await site.adopt(OTHER)];
  const { route, upload, place } = await newPlan(site);
  await upload(png(640, 100));
  await place(SERIAL, 55, 55);
  await place(OTHER, 155, 55);
  const from = new Date(site.clock.now()).toISOString();
  for (const minute of [1, 2]) {
    site.clock.advance(MINUTE);
    await report(site, first, stateAt(minute, [station(1, minute, { rssi: -30 - 10 * minute })]));
    await report(
      site,
      other,
      stateAt(minute, [2, 3].map((n) => station(n, minute, { rssi: -70 }))),
    );
  }
  const heatmap = (query) => site.get(`${route}/heatmap?metric=${query}`);
  assert.equal((await heatmap("rssi")).grid, null);
  await site.patch(route, { metersPerPixel: 0.1 });
  const values = {
    clientCount: [1, 2],
    snr: [45, 25],
    rssi: [-50, -70],
    noiseFloor: [-95, -95],
    channelUtilization: [25, 25],
    "rssi&band=2G": [null, null],
    [`rssi&from=${from}`]: [-45, -70],
  };
  for (const [query, expected] of Object.entries(values)) {
    const { points } = await heatmap(query);
    assert.deepEqual(points.map(({ value }) => value).reverse(), expected, query);
  }
  const { grid: { cellPixels, rows } } = await heatmap("rssi");
  assert.deepEqual([cellPixels, rows.length, rows[5].length], [10, 10, 64]);
  assert.deepEqual([5, 10, 15, 34, 35].map((cell) => rows[5][cell]), [-50, -60, -70, -70, null]);
});

test("what is no image, or is off it, is refused, and the plan stays as it was", async () => {
  await using site = await startSite();
  await site.post("/access-points", { mac: SERIAL });
  const { route, upload, place } = await newPlan(site);
  await assert.rejects(place(SERIAL, 1, 1), /no image yet/);
  for (const [kind, file] of Object.entries({ jpeg: JPEG, webp: WEBP })) {
    const { image } = await upload(Buffer.from(file, "hex"));
    assertHas(image, { mediaType: `image/${kind}`, width: 3, height: 2 });
  }
  const before = await upload(png(10, 10));
  const files = [
    [Buffer.from("<svg onload='alert(1)'/>"), /PNG, JPEG or WebP/],
    [Buffer.of(), /PNG, JPEG or WebP/],
    [png(10, 10).subarray(0, 14), /damaged/],
    [png(100, 100).subarray(0, 5_000), /damaged/],
    [Buffer.from(JPEG.slice(0, -4), "hex"), /cut short/],
    [Buffer.from(WEBP.slice(0, -4), "hex"), /cut short/],
    [png(16_385, 1), /a side may be 16384/],
  ];
  for (const [file, message] of files) await assert.rejects(upload(file), message);
  await assert.rejects(place(SERIAL, 11, 1), /outside the image of 10 by 10/);
  await assert.rejects(place(OTHER, 1, 1), /no access point/);
  const point = { x: 1, y: 1 };
  await assert.rejects(
    site.patch(route, { scale: { from: point, to: point, meters: 1 } }),
    /apart/,
  );
  await assert.rejects(newPlan(site, "ground"), /already exists/);
  assert.deepEqual(await site.get(route), before);
});

test.run();
