import { join } from "node:path";
import { withCli } from "../support/cli.ts";
import { assert, ROOT, suite, until } from "../support/harness.ts";
import { lastChange } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { assertHas } from "../support/samples.ts";
import { ssidsOf } from "../support/scripted-ap.ts";

const test = suite("the CLI's wireless commands");

const check = (title, body) => test(title, () => withCli(body));

check("flags at every level reach the AP, and `explain` says from where", async ({ site, cli }) => {
  const ap = await site.adopt();
  await cli("sync pause");
  await cli("zone update Default --dfs off --width 5G=80 --tx-power 15 --ntp ntp.example.com");
  await cli("profile update Default --leds off --tx-power 2.4=9");
  await cli(
    "wlan create --ssid Staff --encryption wpa3-enterprise --radius [2001:db8::20]:11812 " +
      "--radius-secret - --accounting 192.0.2.21 --gre-gateway 192.0.2.7 --download-limit 50",
    "from-stdin\n",
  );
  await cli("wlan create --ssid Flats --encryption wpa2 --psk landlord --hidden on");
  await cli("wlan key set Flats 1A --psk 00000001 --vlan 101");
  await cli("wlan key set Flats 1B --psk 00000002");
  assert.match(
    await cli("wlan key set Flats 1C --psk 00000003 --dry-run"),
    /psks\[1C\][^]*Dry run/,
  );
  assert.match(await cli("wlan key delete Flats 1b"), /^NAME +VLAN\n1A +101\n$/);
  await cli("room create --name 101");
  await cli("room-account create --name Guest --rooms 101 --vlan 1101 --gre on");
  assert.match(
    await cli(`ap update ${SERIAL} --channel 5G=44 --room 101`),
    /Note: .*limited to 40/,
  );

  const diff = await cli("sync diff");
  assert.match(diff, /~ radios\[5G\]\.channel: "auto" -> 44/);
  await cli(`sync enable --if-match ${/network-\d+/.exec(diff)[0]}`);
  const [flats, staff] = ssidsOf(await ap.applyNext());
  assert.deepEqual([flats["multi-psk"], flats["hidden-ssid"]], [[{
    key: "00000001",
    "vlan-id": 101,
  }], true]);
  assert.deepEqual(staff.radius, {
    authentication: { host: "2001:db8::20", port: 11812, secret: "from-stdin" },
    accounting: { host: "192.0.2.21", port: 1813, secret: "from-stdin", interval: 300 },
  });
  const explained = await cli(`ap explain ${SERIAL}`);
  assert.match(explained, /radios.2G.txPower +9 +profile/);
  assert.match(explained, /radios.5G.width +40 +board +80 by zone/);
  assert.match(explained, /Test VLAN: none\n {2}zone: /);
  assert.match(await cli("wlan delete Staff --dry-run"), /- interfaces\[GRE\]: [^]*Dry run/);
  assert.equal((await site.get("/wlans")).items.length, 2);
});

check("applies, exports and imports the examples", async ({ cli }) => {
  const [site, inventory] = ["site.yaml", "inventory.csv"].map((name) =>
    join(ROOT, "examples", name)
  );
  const names = ["GUEST_PSK", "TILLS_PSK", "DOORS_PSK", "RADIUS_SECRET"];
  const env = Object.fromEntries(names.map((name) => [name, `hush-${name}`]));
  await assert.rejects(cli(`apply ${site}`), /line \d+: The variable GUEST_PSK is not set/);
  const preview = await cli(`apply ${site} --dry-run`, "", env);
  assert.match(preview, /\+ zone "Bergen"[^]*Dry run, at "network-\d+": 14 created/);
  assert.doesNotMatch(preview, /hush/);
  assert.match(await cli(`apply ${site}`, "", env), /Applied: 14 created/);
  assert.match(await cli(`ap import ${inventory}`), /Applied: 6 created/);
  assert.equal(await cli("apply -", await cli("export")), "Nothing to change.\n");
  await assert.rejects(cli("ap import -", "MAC\nx\ny\n"), /airledger: row 2.*\nairledger: row 3/);
  const changes = [{ action: "delete", kind: "wlan", id: "Fjord Staff" }];
  assert.match(await cli("change -", JSON.stringify({ changes })), /1 deleted; 3 approved APs/);
});

check("a zone's packet sizes and checks are set, exported and reverted", async ({ site, cli }) => {
  const zone = async () => (await site.get("/zones")).items[0];
  const before = await zone();
  await cli(
    "zone update Default --environment outdoor --gre-mtu 1400 --uplink-mtu 1600 --dns-check off",
  );
  const after = await zone();
  assertHas(after, { environment: "outdoor", greMtu: 1400, uplinkMtu: 1600, dnsCheck: false });
  assert.notEqual(after.etag, before.etag);
  await assert.rejects(cli("zone update Default --gre-mtu 9000"), /greMtu.*1280 to 1500/);
  const file = await cli("export");
  await site.post(`/change-sets/${await lastChange(site)}/revert`);
  assert.deepEqual(await zone(), before);
  await cli("apply -", file);
  assert.deepEqual(await zone(), after);
});

check("waits for a command's outcome, and watches the traffic", async ({ site, cli }) => {
  const ap = await site.adopt();
  const answered = async (line, status) => {
    const printed = cli(line);
    ap.answer(await ap.nextPush(), status, ap.uuid);
    return printed;
  };
  const scan = [{
    bssid: "0a:00:00:00:00:01",
    ssid: "\x1b[2J",
    frequency: 2412,
    channel: 1,
    signal: -60,
  }];
  assert.match(await answered(`ap scan ${SERIAL}`, { error: 0, scan }), /2G +1 +-60 +\\u001b\[2J/);
  assert.equal(await answered(`ap blink ${SERIAL}`), "The LEDs blink for 5 minutes.\n");
  await assert.rejects(
    answered(`ap reboot ${SERIAL}`, { error: 1, text: "busy" }),
    /failed: .*busy/,
  );
  await assert.rejects(cli(`ap factory-reset ${SERIAL}`), /Add --yes/);
  assert.match(await cli(`ap commands ${SERIAL}`), /reboot +token .* failed .*\n.*blink/);

  let watched;
  cli("watch --type LogReceived --count 1").then((text) => watched = text);
  await until(async () => watched || await site.flush(ap));
  assert.match(watched, /903cb3bb0001 <- LogReceived +\{"log":"flush \d+"/);
});

test.run();
