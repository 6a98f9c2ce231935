import { ApiClient } from "../../src/cli/api-client.ts";
import { newOrigin } from "../../src/app/runtime/origin.ts";
import { DAY, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import {
  GUESTS,
  history,
  instant,
  lastChange,
  PASSWORD,
  PSK,
  sentences,
  signedIn,
} from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("history");

test("an edit reads as a sentence, with before and after, and leads to its push and answer", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const maria = await signedIn(site, "maria", "operator");
  const { id } = await maria.send("POST", "/wlans", { ...GUESTS, vlan: 10 });
  await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  await maria.send("PATCH", `/wlans/${id}`, {
    name: "Visitors",
    psk: "a second passphrase",
    hidden: true,
  });
  const { params: { uuid } } = await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });

  const [edit, push, ...rest] = await history(site, {
    change: await lastChange(site),
    order: "asc",
  });
  assert.equal(edit.sentence, 'maria changed name, psk and hidden of WLAN "Visitors".');
  assert.deepEqual(edit.changes, [
    { path: "name", before: "Guests", after: "Visitors" },
    { path: "psk", before: "********", after: "********" },
    { path: "hidden", before: false, after: true },
  ]);
  assert.equal(push.sentence, `The controller sent configuration ${uuid} to AP ${SERIAL}.`);
  assert.deepEqual(push.changes.map(({ path }) => path.split(".").at(-1)), ["key", "hidden-ssid"]);
  assert.deepEqual(rest.map(({ sentence }) => sentence), [
    `AP ${SERIAL} applied configuration ${uuid}.`,
  ]);

  await maria.send("DELETE", `/wlans/${id}`);
  const story = ['maria created WLAN "Guests".', edit.sentence, 'maria deleted WLAN "Visitors".'];
  for (const object of ["guests", "Visitors", id]) {
    assert.deepEqual(await sentences(site, { object }), story);
  }
  const all = JSON.stringify(await history(site));
  assert.doesNotMatch(all, new RegExp(`${PSK}|second passphrase|\\$sealed|undefined|\\[object`));
});

test("sign-ins, refusals, tokens' changes and reveals are there for an auditor", async () => {
  await using site = await startSite();
  await site.adopt();
  const [auditor, boss] = [
    await signedIn(site, "aud", "auditor"),
    await signedIn(site, "boss", "administrator"),
  ];
  const { token, id } = await boss.send("POST", "/tokens", { name: "deploy" });
  const script = new ApiClient({ url: site.url, token });
  await script.send("POST", "/rooms", { name: "101" });
  await boss.send("POST", `/access-points/${SERIAL}/root-password/reveal`);
  await boss.send("DELETE", `/tokens/${id}`);
  await assert.rejects(script.send("GET", "/rooms"));
  await assert.rejects(auditor.send("POST", "/rooms", { name: "102" }));
  await assert.rejects(site.post("/sessions", { username: "boss", password: `${PASSWORD}!` }));
  await site.request("GET", "/rooms", { token: null });
  await until(async () => (await site.refusals()).length === 3);

  const told = (query) => sentences({ api: auditor }, query);
  const [signIn, ...rest] = await told({ actor: "Boss" });
  assert.equal(signIn, "boss signed in from 127.0.0.1.");
  assert.deepEqual(rest.slice(0, 4), [
    'boss created token "deploy" as administrator.',
    'boss, with token "deploy", created room "101".',
    `boss revealed the root password of AP ${SERIAL}.`,
    'boss revoked token "deploy".',
  ]);
  assert.match(rest[4], /^A peer at 127.0.0.1 was refused a sign-in as boss: /);
  assert.deepEqual(await told({ actor: "deploy" }), [rest[1]]);
  assert.deepEqual(await told({ type: "RequestRefused" }), [
    "A peer at 127.0.0.1 was refused a request: GET /rooms: The token or session is wrong, expired or revoked.",
    "aud was refused a request: POST /rooms: This needs the operator role; yours is auditor.",
  ]);
});

test("every filter, in pages of any size, gives what a scan of all entries gives", async () => {
  await using site = await startSite();
  const { ledger } = site.controller.services;
  const refuse = (serial) => {
    const data = { address: "192.0.2.1", serial, account: null, reason: "No", suppressed: 0 };
    const origin = newOrigin({ kind: "anonymous", id: data.address });
    return ledger.record("refusals", ledger.stamp({ type: "ConnectionRefused", data }, origin));
  };
  const times = [];
  for (let round = 0; round < 6; round++) {
    site.clock.step(round === 3 ? -90 * SECOND : MINUTE);
    times.push(instant(site));
    await site.post("/access-points", { mac: `02000000000${round}` });
    for (let count = round % 3; count > 0; count--) await refuse(round % 2 ? "020000000001" : null);
    await site.patch("/access-points/020000000000", { name: `Name ${round}` });
    await site.post("/access-points/020000000000/enrollment-token");
  }
  const all = await history(site, { order: "asc" });
  assert.deepEqual(all.map(({ position }) => position), all.map(({ position }) => position).sort());
  assert.equal(all.filter(({ stream }) => stream === "refusals").length, 6);
  const [from, to] = [times[1], times[4]];
  const cases = [
    [{}, () => true],
    [{ from, to }, ({ time }) => time >= from && time < to],
    [{ serial: "02:00:00:00:00:01" }, ({ serial }) => serial === "020000000001"],
    [{ object: "name 2", category: "ap" }, ({ stream }) => stream === "ap-020000000000"],
    [
      { actorKind: "token,anonymous", from },
      ({ actor, time }) => actor.kind !== "system" && time >= from,
    ],
    [{ type: "AccessPointAdded,ConnectionRefused" }, ({ type }) => /PointAdded|Refused/.test(type)],
    [{ kind: "zone,profile", actor: "localhost" }, ({ type }) => /Zone|Profile/.test(type)],
  ];
  for (const [filter, wanted] of cases) {
    const expected = all.filter(wanted).map(({ id }) => id);
    assert.ok(expected.length > 1);
    for (const [order, limit] of [["asc", 2], ["desc", 3], ["desc", 100]]) {
      const found = [];
      for (let cursor = ""; cursor !== null;) {
        const query = new URLSearchParams({ ...filter, order, limit, ...cursor && { cursor } });
        const page = await site.get(`/history?${query}`);
        found.push(...page.items.map(({ id }) => id));
        cursor = page.next;
      }
      assert.deepEqual(
        order === "asc" ? found : found.reverse(),
        expected,
        JSON.stringify([filter, order]),
      );
    }
  }

  // More refusals than one page scans lie between two entries.
  site.clock.step(DAY);
  await Promise.all(Array.from({ length: 21 }, () => {
    const data = { address: "x", serial: null, account: null, reason: "No", suppressed: 0 };
    const stamp = () =>
      ledger.stamp({ type: "SignInRefused", data }, newOrigin({ kind: "anonymous", id: "x" }));
    return site.controller.services.store.append(
      "refusals",
      Array.from({ length: 500 }, stamp),
      "any",
    );
  }));
  await site.patch("/access-points/020000000001", { name: "Last" });
  assert.deepEqual(
    (await history(site, { serial: "020000000001" })).map(({ type }) => type),
    [
      "AccessPointChanged",
      "ConnectionRefused",
      "ConnectionRefused",
      "ConnectionRefused",
      "AccessPointAdded",
    ],
  );
  for (
    const [query, cause] of [["cursor=x", /cursor/], ["type=StateReceived", /\/events has/], [
      "from=today",
      /zone/,
    ]]
  ) {
    assert.match((await site.request("GET", `/history?${query}`)).json.detail, cause);
  }
});

test("a value is traced to its change, the person, the push and the answer", async () => {
  await using site = await startSite();
  const [maria, omar] = [
    await signedIn(site, "maria", "operator"),
    await signedIn(site, "omar", "operator"),
  ];
  const { items: [zone] } = await site.get("/zones");
  await maria.send("PATCH", `/zones/${zone.id}`, { channelWidth: { "5G": 80 } });
  const profile = await site.post("/profiles", { name: "Tower" });
  const wlan = await maria.send("POST", "/wlans", { ...GUESTS, profileIds: [profile.id] });
  await omar.send("POST", "/access-points", { mac: SERIAL, name: "Lobby" });
  const ap = await site.adopt();
  const trace = async (path, at = "") => {
    const { values: [value], entries } = await site.get(
      `/access-points/${SERIAL}/why?path=${path}${at}`,
    );
    const said = (id) =>
      entries[id]?.sentence.replace(`"Lobby" (${SERIAL})`, "X").replace(/ \d{10}/, "");
    return [value.value, value.status, ...value.causes.map(said), said(value.answer)];
  };
  const [approved, applied] = [
    "Token AIRLEDGER_ADMIN_TOKEN approved AP X.",
    "AP X applied configuration.",
  ];
  const widened = 'maria changed channelWidth of zone "Default".';
  assert.deepEqual(await trace("[5G].channel-width"), [80, "applied", widened, approved, applied]);

  assert.deepEqual(await trace("unit.name"), [
    "Lobby",
    "applied",
    "omar added AP X.",
    approved,
    applied,
  ]);

  // Both edits go out in one push, which names only the last as its cause.
  await site.post("/sync/pause");
  await omar.send("PATCH", `/access-points/${SERIAL}`, { profileId: profile.id });
  await maria.send("PATCH", `/access-points/${SERIAL}`, { radios: { "2G": { channel: 11 } } });
  const joined = ['maria created WLAN "Guests".', "omar changed profile of AP X."];
  assert.deepEqual(await trace("encryption.key"), ["********", "waiting", ...joined, undefined]);
  await site.post("/sync/enable");
  const push = await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  assert.deepEqual(await trace("encryption.key"), ["********", "applied", ...joined, applied]);
  assert.deepEqual(await trace("[2G].channel"), [
    11,
    "applied",
    "maria changed radios of AP X.",
    applied,
  ]);
  const { values: [key], entries } = await site.get(
    `/access-points/${SERIAL}/why?path=encryption.key`,
  );
  assert.equal(entries[key.push].data.uuid, push.params.uuid);

  const before = instant(site);
  site.clock.advance(SECOND);
  await omar.send("PATCH", `/wlans/${wlan.id}`, { psk: "another passphrase" });
  ap.answer(await ap.nextPush(), { error: 2, text: "Bad" });
  await site.untilShown({ configStatus: "rejected" });
  assert.deepEqual(await trace("encryption.key"), [
    "********",
    "rejected",
    'omar changed psk of WLAN "Guests".',
    "AP X rejected configuration: The AP answered error 2: Bad.",
  ]);
  assert.deepEqual((await trace("[5G].channel-width")).slice(0, 3), [80, "applied", widened]);
  assert.deepEqual((await trace("encryption.key", `&at=${before}`)).slice(1, 4), [
    "applied",
    ...joined,
  ]);
  assert.equal(
    (await site.request("GET", `/access-points/${SERIAL}/why?path=nothing`)).status,
    404,
  );
});

test.run();
