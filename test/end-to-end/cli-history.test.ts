import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { withCli } from "../support/cli.ts";
import { SECOND } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { GUESTS, instant } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";

const test = suite("the CLI for auditors");

test("history is searched, traced, compared and reverted, and replayed from an export", () =>
  withCli(async ({ site, home, cli, attempt }) => {
    const ap = await site.adopt();
    const { id } = await site.post("/wlans", { ...GUESTS, vlan: 10 });
    await ap.applyNext();
    await site.untilShown({ configStatus: "applied" });
    const then = instant(site);
    site.clock.step(SECOND);
    await site.patch(`/wlans/${id}`, { vlan: 20 });
    await ap.applyNext();
    await site.untilShown({ configStatus: "applied" });

    const [file, key] = [home.file("export.jsonl"), home.file("key.pem")];
    const [found, traced, differs, listed, publicKey] = await Promise.all([
      "history --object Guests --people",
      `why ${SERIAL} vlan.id`,
      `diff --from ${then}`,
      `wlan show Guests --at ${then} --json`,
      "audit key",
      `audit export ${file}`,
    ].map((line) => cli(line)));
    const [, change] = /changed vlan of WLAN "Guests"\. {2}\[(\S+)\]\n {4}~ vlan: 10 -> 20\n/.exec(
      found,
    );
    assert.match(traced, /= 20\n {2}Change .* changed vlan .*\n {2}Push .*\n {2}Answer .* applied/);
    assert.match(differs, /~ wlan "Guests"\n {4}~ vlan: 10 -> 20/);
    assert.equal(JSON.parse(listed).vlan, 10);

    // As PowerShell would save them.
    const text = readFileSync(file, "utf8");
    const save = (path, content) =>
      writeFileSync(path, Buffer.from(`\ufeff${content.replaceAll("\n", "\r\n")}`, "utf16le"));
    save(key, publicKey);
    save(file, text);
    writeFileSync(home.file("forged"), text.replace('"vlan":20', '"vlan":21'));
    const offline = (line) => attempt(line, "", { AIRLEDGER_URL: "http://127.0.0.1:1" });
    const [good, bad, replayed, live, reverted] = await Promise.all([
      offline(`audit verify ${file} --public-key ${key}`),
      offline(`audit verify ${home.file("forged")} --public-key ${key}`),
      offline(`replay ${file} --until ${then}`),
      cli(`audit verify --public-key ${key}`),
      cli(`revert ${change}`),
    ]);
    assert.deepEqual([good.code, bad.code], [0, 1]);
    assert.match(
      bad.stdout,
      /^FAILED\. Event \d+ \(revision \d+ of network, WlanChanged .* was altered/,
    );
    assert.deepEqual(JSON.parse(replayed.stdout).wlans, [JSON.parse(listed)]);
    assert.match(live, /^Intact: [^]*--anchor \d+:/);
    assert.match(reverted, /~ vlan: 20 -> 10[^]*Applied/);
  }));

test.run();
