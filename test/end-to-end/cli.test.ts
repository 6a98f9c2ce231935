import { statSync } from "node:fs";
import { withCli } from "../support/cli.ts";
import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";

const test = suite("the CLI");

const check = (title, body) => test(title, () => withCli(body));

check("does the main job, in tables and in JSON", async ({ site, cli }) => {
  await cli("settings update --default-radios 2.4GHz,5g --message-retention forever");
  await cli("zone create --name Oslo --country no");
  await cli("profile create --name Rooms --zone oslo");
  await cli(
    "wlan create --ssid Lobby --encryption wpa3 --psk - --vlan 20 --profiles Rooms",
    "00012345\r\n",
  );
  await cli("ap add 90:3C:B3:BB:00:01 --profile Rooms --name Bar");
  assert.match(await cli(`ap token ${SERIAL}`), /^\w{32}\n$/);
  const ap = await site.connect(await site.enrol());
  await cli(`ap approve ${SERIAL}`);
  const push = await ap.applyNext();
  assert.deepEqual([ssidsOf(push)[0].encryption.key, push.params.config.radios[0].country], [
    "00012345",
    "NO",
  ]);

  const shown = await site.untilShown({ configStatus: "applied" });
  assert.match(
    await cli("ap list"),
    /^SERIAL +NAME .*\n903cb3bb0001 +Bar +CIG WF196 +approved +yes +2G, 5G +applied/,
  );
  assert.deepEqual(JSON.parse(await cli("ap list --json")), { items: [shown], next: null });
  assert.equal(
    await cli(`ap password ${SERIAL}`),
    `${push.params.config.unit["system-password"]}\n`,
  );
  assert.match(await cli("wlan list"), /Lobby +wpa3 +2G, 5G +20 +Rooms/);
  assert.equal((await site.events({ type: "CertificateIssued" }))[0].data.tokenHash, "********");
  assert.equal(JSON.parse(await cli("wlan update lobby --vlan none --json")).vlan, null);
  assert.match(await cli("events --stream network --limit 1"), /network +WlanChanged +token/);
  assert.match(await cli("settings show"), /messageRetentionDays +-/);
});

check("an AP's text cannot drive the terminal", async ({ site, cli }) => {
  const model = "\x1b]0;title\x07\x9b2J\u202e";
  await site.connect(await site.enrol(), { greeting: { capabilities: { model } } });
  const [text, json] = [await cli("ap list"), await cli(`ap show ${SERIAL} --json`)];
  assert.ok(text.includes("\\u001b]0;title\\u0007\\u009b2J\\u202e"));
  assert.match(json, /^[ -~\n]+$/);
  assert.equal(JSON.parse(json).model, model);
});

check("signs in and out, and fails with the cause", async ({ site, home, attempt }) => {
  const fails = async (line, cause, input) => {
    const { code, stdout, stderr } = await attempt(line, input);
    assert.match(stderr, cause);
    assert.deepEqual([code, stdout], [1, ""]);
  };
  await fails("ap list", /airledger login/);
  await fails("login", /user name or password is wrong/, "guess\n");
  assert.match(
    (await attempt("login", site.controller.firstLogin.password)).stdout,
    /Signed in as admin/,
  );
  assert.equal(statSync(home.file("airledger", "login.json")).mode & 0o777, 0o600);
  await fails("ap show ../settings", /serial: must be a MAC/);
  await fails("serve --eventstore-uri=esdb://user:secret@host", /option '--eventstore-uri'\n/);
  await fails("zone update Default", /Nothing to change/);
  await fails("events --stream netwrok", /stream: must be network, accounts/);
  await fails("wlan create --encryption open --ssid \u00a0", /ssid: must not be empty/);
  await fails(`status --url ${site.url.replace("http", "https")}`, /try http:/);
  await fails("wlan delete Nothing", /no WLAN "Nothing"/);
  await fails(`status --url ${site.url.replace("127.0.0.1", "localhost")}`, /Sign in, or send/);
  await attempt("logout");
  assert.equal((await site.events({ type: "SignedOut" })).length, 1);
  await site.controller.stop();
  await fails("status", /Cannot reach the controller at http/);
});

test.run();
