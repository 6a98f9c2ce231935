import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { sha256 } from "../../src/domain/shared/fingerprint.ts";
import { assert, moveToOwnNetwork, scratch, suite, until } from "../support/harness.ts";
import { withMetadata } from "../support/images.ts";
import { output } from "../support/processes.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

moveToOwnNetwork();
const test = suite("fetching firmware");

const IMAGE = withMetadata(randomBytes(3_000_000));

async function serve(answer, host = "127.0.0.1") {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    answer(new URL(request.url, "http://x"), response, request);
  });
  await once(server.listen(0, host), "listening");
  const { port } = server.address();
  return {
    url: `http://${host}:${port}`,
    port,
    requests,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}

function untilEnded(site, { id }) {
  return until(async () => {
    const fetch = await site.get(`/firmware-fetches/${id}`);
    return fetch.status !== "running" && fetch;
  });
}

const fetched = async (site, url, stated) =>
  untilEnded(site, await site.post("/firmware-fetches", { url, ...stated }));

test("an image is fetched through a redirect, with progress, and its URL's secrets stay out of the log", async () => {
  await using site = await startSite();
  using server = await serve(({ pathname }, response, { headers }) => {
    if (pathname === "/real") return response.setHeader("Content-Length", IMAGE.length).end(IMAGE);
    response.writeHead(headers.authorization === `Basic ${btoa("me:hush")}` ? 302 : 401, {
      Location: "/real",
    }).end();
  });
  const url = `${server.url.replace("//", "//me:hush@")}/v4.2.7.bin?token=hush`;
  const { firmwareId, ...fetch } = await fetched(site, url, { sha256: sha256(IMAGE) });
  assertHas(fetch, {
    status: "done",
    bytes: IMAGE.length,
    totalBytes: IMAGE.length,
    origin: server.url,
  });
  assertHas(await site.get(`/firmware/${firmwareId}`), {
    version: "v4.2.7",
    sha256: sha256(IMAGE),
  });
  const progress = (await site.events({ type: "FirmwareFetchProgressed" })).map(({ data }) =>
    data.bytes
  );
  assert.ok(progress.some((bytes) => bytes > 0 && bytes < IMAGE.length));
  assert.doesNotMatch(JSON.stringify([await site.events(), site.logs]), /hush/);
});

test("a fetch that fails says why, and stores nothing", async () => {
  await using site = await startSite();
  using server = await serve(({ pathname }, response) => {
    if (pathname === "/loop") return response.writeHead(302, { Location: "/loop" }).end();
    if (pathname === "/file") {
      return response.writeHead(302, { Location: "file:///etc/passwd" }).end();
    }
    if (pathname === "/huge") {
      return response.writeHead(200, { "Content-Length": 2 ** 30 }).write("x");
    }
    if (pathname === "/page") return response.end("<html>Sign in</html>");
    if (pathname !== "/short") return response.writeHead(404).end();
    response.writeHead(200, { "Content-Length": IMAGE.length }).write(
      IMAGE.subarray(0, 9_999),
      () => response.destroy(),
    );
  });
  const causes = {
    loop: /more than 5 redirects/,
    file: /not an http/,
    huge: /larger than 256 MiB/,
    page: /no fwtool trailer/,
    short: /broke off/,
    gone: /answered 404/,
  };
  for (const [path, cause] of Object.entries(causes)) {
    assert.match(
      (await fetched(site, `${server.url}/${path}`, path === "short" && { compatibility: "a_b" }))
        .reason,
      cause,
    );
  }
  assert.deepEqual((await site.get("/firmware")).items, []);
});

test.needing("namespaces")(
  "nothing is fetched from a link-local address, however it is reached",
  async () => {
    await output(["ip", "address", "add", "169.254.7.7/32", "dev", "lo"]);
    await using site = await startSite();
    using barred = await serve((_, response) => response.end(IMAGE), "169.254.7.7");
    using server = await serve(({ searchParams }, response) =>
      response.writeHead(307, { Location: searchParams.get("to") }).end()
    );
    for (const host of ["169.254.7.7", "2851997447", "0xa9fe0707", "[::ffff:169.254.7.7]"]) {
      const url = `http://${host}:${barred.port}/`;
      assert.match(
        (await site.request("POST", "/firmware-fetches", { body: { url } })).json.detail,
        /link-local/,
      );
      assert.match((await fetched(site, `${server.url}/?to=${url}`)).reason, /link-local/);
    }
    await site.patch("/settings", { firmwareCatalogueUrl: barred.url });
    assert.match((await site.request("GET", "/firmware-catalogue")).json.detail, /link-local/);
    assert.deepEqual(barred.requests, []);
  },
);

test("a fetch can be cancelled, and one that a restart cuts short starts again", async () => {
  using folder = scratch();
  let [stalls, hangUps, second] = [true, 0];
  using server = await serve((_, response) => {
    response.on("close", () => hangUps++);
    stalls ? response.write(IMAGE.subarray(0, 100)) : response.end(IMAGE);
  });
  {
    await using site = await startSite({ dataDir: folder.path });
    const first = await site.post("/firmware-fetches", { url: server.url });
    await until(() => server.requests.length === 1);
    assert.equal((await site.post(`/firmware-fetches/${first.id}/cancel`)).status, "cancelled");
    await until(() => hangUps === 1);
    second = await site.post("/firmware-fetches", { url: server.url });
    await until(() => server.requests.length === 2);
  }
  stalls = false;
  await using site = await startSite({ dataDir: folder.path });
  assert.deepEqual([(await untilEnded(site, second)).status, server.requests.length], ["done", 3]);
});

const BUILDS = {
  "20250101-cig_wf196-v4.0.0-aaaaaaa": ["cig_wf196", "v4.0.0"],
  "20250102-sonicfi_rap630w-312g-v4.0.0-aaaaaaa": ["sonicfi_rap630w-312g", "v4.0.0"],
  "20250103-cig_wf196-v4.1.0-rc2-bbbbbbb": ["cig_wf196", "v4.1.0-rc2"],
  "20250104-cig_wf196-staging-WIFI-1-v9.9.9-ccccccc": ["cig_wf196", "devel"],
  "acme & sons": ["cig_wf196", "v3.2.1"],
};

const recordOf = (name) => ({
  image: `${name}-upgrade.bin`,
  revision: `OpenWrt 23.05 r1 / TIP-${BUILDS[name][1]}-aaaaaaa`,
  timestamp: "1735689600",
  compatible: BUILDS[name][0],
});

/** Answers as an S3 bucket does, four keys to a page. */
function bucket({ pathname, searchParams }, response) {
  const name = decodeURIComponent(pathname.slice(1));
  if (name === "index.json") return response.end(JSON.stringify(Object.keys(BUILDS).map(recordOf)));
  if (name.endsWith(".json")) return response.end(JSON.stringify(recordOf(name.slice(0, -5))));
  if (name) return response.end(IMAGE);
  const keys = Object.keys(BUILDS).flatMap((build) => [`${build}.json`, `${build}-upgrade.bin`]);
  const from = Number(searchParams.get("continuation-token"));
  const contents = keys.slice(from, from + 4).map((key) =>
    `<Contents><Key>${key.replace("&", "&amp;")}</Key><Size>7</Size></Contents>`
  );
  response.end(
    `<?xml version="1.0"?><ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">
    <IsTruncated>${from + 4 < keys.length}</IsTruncated><NextContinuationToken>${
      from + 4
    }</NextContinuationToken>
    ${contents.join("")}</ListBucketResult>`,
  );
}

for (const path of ["", "/index.json"]) {
  test(`the catalogue at ${path || "a bucket"} is browsed by train and model, and acquired from`, async () => {
    await using site = await startSite();
    using server = await serve(bucket);
    await site.patch("/settings", { firmwareCatalogueUrl: server.url + path });
    const browse = async (query) => (await site.api.list("/firmware-catalogue", query)).items;
    const builds = async (query) =>
      (await browse(query)).map(({ compatibility, version }) => [compatibility, version]);
    const all = Object.values(BUILDS);
    assert.deepEqual(await builds({ featureBuilds: true }), all);
    assert.deepEqual(await builds({}), [all[0], all[1], all[4]]);
    assert.deepEqual(await builds({ train: "4.0.0", model: "cig,wf196" }), [all[0]]);
    assert.deepEqual(await builds({ train: "v4.1.0", featureBuilds: true }), [all[2]]);

    const [{ image }] = await browse({ train: "3.2.1" });
    const { firmwareId } = await untilEnded(
      site,
      await site.post("/firmware-catalogue/acquire", { image }),
    );
    assertHas(await site.get(`/firmware/${firmwareId}`), {
      version: "v3.2.1",
      versionSource: "catalogue",
      release: recordOf("acme & sons").revision,
    });
    assert.equal((await browse({ train: "3.2.1" }))[0].firmwareId, firmwareId);
    assert.equal(
      (await site.request("POST", "/firmware-catalogue/acquire", { body: { image: "../x" } }))
        .status,
      400,
    );
  });
}

test("a model that ends in a revision is not read as the model without it", async () => {
  const models = ["sercomm_ap72tip", "sercomm_ap72tip-v4", "wallys_dr6018-v4", "indio_um-325ax-v2"];
  const refs = {
    "v4.2.7": "v4.2.7",
    "v4.1.1-RC1": "v4.1.1-rc1",
    main: "devel",
    "staging-v2": "devel",
  };
  const builds = models.flatMap((model) => Object.keys(refs).map((ref) => [model, ref]));
  const contents = builds.map(([model, ref]) =>
    `<Contents><Key>20250101-${model}-${ref}-aaaaaaa-upgrade.bin</Key></Contents>`
  );
  await using site = await startSite();
  using server = await serve((_, response) =>
    response.end(`<ListBucketResult>${contents.join("")}</ListBucketResult>`)
  );
  await site.patch("/settings", { firmwareCatalogueUrl: server.url });
  const { items } = await site.api.list("/firmware-catalogue", { featureBuilds: true });
  assert.deepEqual(
    items.map(({ compatibility, version }) => `${compatibility} ${version}`).sort(),
    builds.map(([model, ref]) => `${model} ${refs[ref]}`).sort(),
  );
});

test("a catalogue that is none says so", async () => {
  await using site = await startSite();
  using server = await serve((_, response) => response.end("<html>Welcome</html>"));
  for (const path of ["/", "/index.json"]) {
    await site.patch("/settings", { firmwareCatalogueUrl: server.url + path });
    assert.match(
      (await site.request("GET", "/firmware-catalogue")).json.detail,
      /neither an S3 listing nor a JSON list/,
    );
  }
});

test.run();
