import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { jweSealer } from "../../src/adapters/sealing/jwe-sealer.ts";
import { assert, scratch, suite } from "../support/harness.ts";
import { reconnect } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("rotating the sealing key");

const wlan = (ssid, psk) => ({ ssid, psk, encryption: "wpa2", bands: ["5G"] });

test("the newest key alone opens the whole log, and an old one nothing new", async () => {
  using folder = scratch();
  const keyFile = folder.file("sealing.key");
  let ap, keys;
  {
    await using site = await startSite({ dataDir: folder.path });
    const { id, etag } = await site.post("/wlans", wlan("Before", "the first secret"));
    ap = await site.adopt();
    const ids = [
      await site.get("/sealing-key"),
      await site.post("/sealing-key/rotate"),
      await site.post("/sealing-key/rotate"),
    ];
    assert.deepEqual([new Set(ids.map(({ keyId }) => keyId)).size, ids[2].rotations], [3, 2]);
    // The same secret again is still no change.
    assert.equal((await site.patch(`/wlans/${id}`, { psk: "the first secret" })).etag, etag);
    await site.post("/wlans", wlan("After", "the second secret"));
    await ap.applyNext();
    await site.untilShown({ configStatus: "applied" });
    assert.equal(ap.received.length, 2);

    keys = readFileSync(keyFile, "utf8").trim().split("\n");
    const { psk } = site.controller.services.ledger.models.network.wlans.values().find(({ ssid }) =>
      ssid === "After"
    );
    const [first, , last] = await Promise.all(
      keys.map((key) => jweSealer(Buffer.from(key, "base64"))),
    );
    await assert.rejects(first.unseal(psk));
    assert.deepEqual([await last.unseal(psk), first.digestOf("the second secret") === psk.digest], [
      "the second secret",
      false,
    ]);
    const shown = JSON.stringify([await site.events(), site.logs]);
    assert.deepEqual(keys.filter((key) => shown.includes(key)), []);
  }

  writeFileSync(keyFile, keys[0]);
  await assert.rejects(
    startSite({ dataDir: folder.path }),
    /not the one that this log was sealed with: it was rotated/,
  );
  writeFileSync(keyFile, keys[2]);
  await using site = await startSite({ dataDir: folder.path });
  const again = await reconnect(site, ap);
  await site.post(`/access-points/${SERIAL}/resync`);
  const sent = ssidsOf(await again.nextPush()).map(({ encryption }) => encryption.key);
  assert.deepEqual(sent.sort(), ["the first secret", "the second secret"]);
});

test.run();
