import { randomBytes, X509Certificate } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { withCli } from "../support/cli.ts";
import { assert, suite, until } from "../support/harness.ts";
import { withMetadata } from "../support/images.ts";
import { ADMIN_TOKEN, SERIAL } from "../support/operator.ts";
import { makeAuthority } from "../support/pki.ts";
import { UpgradingAp } from "../support/upgrading.ts";

const test = suite("the CLI for certificates and firmware");

const ADMIN = { AIRLEDGER_TOKEN: ADMIN_TOKEN };

test("an image is uploaded, downloaded, assigned and installed", () =>
  withCli(async ({ site, home, cli, attempt }) => {
    const ap = await UpgradingAp.adopt(site, SERIAL, "v4.2.0");
    const [file, copy, image] = [
      home.file("wf196.tar"),
      home.file("copy.tar"),
      withMetadata(randomBytes(700_000)),
    ];
    writeFileSync(file, image);
    assert.match(
      await cli(`firmware upload ${file} --image-version 4.2.7`),
      /cig_wf196 +v4\.2\.7 +operator/,
    );
    await cli(`firmware download 4.2.7 --output ${copy}`);
    assert.deepEqual(readFileSync(copy), image);
    assert.match(
      (await attempt(`firmware download wf196.tar --output ${copy}`, "", ADMIN)).stderr,
      /exists already/,
    );

    const upgrading = attempt(`firmware upgrade ${SERIAL} v4.2.7`, "", ADMIN);
    await ap.failDownload();
    const { code, stdout } = await upgrading;
    assert.deepEqual([code, /^failed: .*Download failed/.test(stdout)], [1, true]);

    await cli(
      "firmware assign 4.2.7 --profile Default --wave-size 5 --window 0:00-23:59 --time-zone Asia/Tokyo --days sat,sun",
    );
    const [{ id, waveSize, window }] = (await site.get("/rollouts")).items;
    assert.deepEqual([waveSize, window], [5, {
      start: "00:00",
      end: "23:59",
      timeZone: "Asia/Tokyo",
      days: ["sat", "sun"],
    }]);
    assert.match(await cli("firmware status"), /v4\.2\.0 +v4\.2\.7 +behind/);
    await cli(`rollout cancel ${id}`);
    await until(async () => /903cb3bb0001 .* cancelled/.test(await cli(`rollout show ${id}`)));
  }));

test.needing("openssl")(
  "a CA is imported, the old one retired, another trusted, and the doctor's exit code tells",
  () =>
    withCli(async ({ site, home, cli, attempt }) => {
      const [own, maker] = [await makeAuthority(home, "Ours"), await makeAuthority(home, "Maker")];
      assert.match(await cli(`ca import ${own.file} ${own.keyFile}`), /signs APs .*CN=Ours/);
      assert.match(await cli("ca retire"), /retired .*O=Airledger/);
      writeFileSync(home.file("maker.cer"), new X509Certificate(maker.certificate).raw);
      const [, id] = /^(\w{12}) .*CN=Maker/m.exec(await cli(`ca trust ${home.file("maker.cer")}`));
      await cli(`ca distrust ${id}`);
      assert.deepEqual((await site.get("/trusted-authorities")).items, []);
      assert.match(await cli("ca crl"), /^-----BEGIN X509 CRL-----/);

      assert.match(await cli("doctor"), /^ok +mtls/m);
      const { code, stdout } = await attempt(`doctor ${SERIAL}`, "", ADMIN);
      assert.deepEqual([code, /-> .*discover mac/.test(stdout)], [1, true]);
    }),
);

test.run();
