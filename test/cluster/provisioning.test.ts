import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { startCluster } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { namedImage, UpgradingAp } from "../support/upgrading.ts";

const suiteOfFile = suite("certificates and firmware in a cluster");
const test = suiteOfFile.needing("nats-server");

test("any node serves an image and revokes, and every node follows a new CA", async () => {
  await using cluster = await startCluster();
  const { a, b, c, nodes } = cluster;
  const ap = await UpgradingAp.adopt(a, SERIAL, "v4.2.0");
  const image = await namedImage(b, "v4.2.7");
  await c.post(`/access-points/${SERIAL}/firmware/sync`, { firmwareId: image.id });
  const { pathname } = new URL((await ap.nextUpgrade()).params.uri);
  for (const { gateway } of nodes) {
    const response = await fetch(`http://${gateway.address}${pathname}`);
    assert.deepEqual(await response.bytes(), new Uint8Array(image.content));
  }

  await b.post(`/access-points/${SERIAL}/certificates/revoke`);
  await ap.link.untilClosed();
  for (const node of nodes) {
    await node.untilShown({ online: false });
    await assert.rejects(node.dial(ap.identity), /revoked/);
  }

  const [old] = (await a.get("/authorities")).items;
  const { certificate: ca } = await b.post("/authorities");
  await c.post(`/authorities/${old.id}/retire`);
  for (const { gateway } of nodes) {
    await until(() => httpRequest(`https://${gateway.address}/ca.pem`, { ca }).catch(() => false));
  }
});

test("the sealing key rotates only once every node holds the new one", async () => {
  await using cluster = await startCluster({ sqlite: true });
  const [shared, own] = ["sealing.key", "own.key"].map((name) => cluster.folder.file(name));
  copyFileSync(shared, own);
  const d = await cluster.startNode("d", { env: { AIRLEDGER_KEY_FILE: own } });
  const ap = await d.adopt();
  await assert.rejects(cluster.a.post("/sealing-key/rotate"), /Node d lacks the new key/);

  appendFileSync(own, readFileSync(shared, "utf8").split("\n")[1]);
  const { keyId } = await cluster.a.post("/sealing-key/rotate");
  await cluster.b.post("/wlans", {
    ssid: "New",
    encryption: "wpa2",
    psk: "sealed anew",
    bands: ["5G"],
  });
  assert.equal(ssidsOf(await ap.nextPush())[0].encryption.key, "sealed anew");
  assert.equal((await d.get("/sealing-key")).keyId, keyId);
});

suiteOfFile.run();
