import { writeFileSync } from "node:fs";
import process from "node:process";
import fc from "fast-check";
import { SqliteCheckpoints } from "../../src/adapters/sqlite/sqlite-checkpoints.ts";
import { reader, replayExport } from "../../src/cli/local/replay.ts";
import { Cut } from "../../src/projections/history/cut.ts";
import { DAY, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, silentLog, suite, until } from "../support/harness.ts";
import { exported, GUESTS, instant, lastChange } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { macOf, report, stateAt, station } from "../support/reports.ts";
import { startSite } from "../support/site.ts";

const test = suite("the past");

const RUNS = Number(process.env.AIRLEDGER_TEST_HISTORIES || 3);
const SERIALS = [SERIAL, "903cb3bb0002"];
const ROUTES = [
  ..."settings sync zones profiles wlans rooms room-accounts access-points tokens accounts".split(
    " ",
  ),
  ..."nodes authorities floor-plans notices notices?status=cleared ssh-credentials".split(" "),
  ...SERIALS.flatMap((serial) =>
    ["", "/expected-state", "/certificates"].map((part) => `access-points/${serial}${part}`)
  ),
];

/** Any may be refused, which is part of a history too. `n` picks among what there is. */
function actionsOn(site) {
  const [links, identities] = [new Map(), new Map()];
  const attempt = (method, route, body) => site.request(method, route, { body });
  const pick = async (route, n) => {
    const { items } = await site.get(route);
    return items[n % items.length]?.id ?? "none";
  };
  const ap = (n) => `/access-points/${SERIALS[n % 2]}`;
  const onOne = (method, route, body = () => {}) => async (n) =>
    attempt(method, `${route}/${await pick(route, n)}`, body(n));
  return {
    createWlan: (n) => attempt("POST", "/wlans", { ...GUESTS, ssid: `Net ${n % 4}` }),
    changeWlan: onOne("PATCH", "/wlans", (n) => ({ vlan: n + 2, psk: `passphrase ${n % 3}` })),
    deleteWlan: onOne("DELETE", "/wlans"),
    changeZone: onOne("PATCH", "/zones", (n) => ({ channelWidth: { "5G": [20, 40, 80][n % 3] } })),
    createProfile: (n) =>
      attempt("POST", "/profiles", { name: `P${n % 2}`, accessPoints: [SERIAL] }),
    createRoom: (n) => attempt("POST", "/rooms", { name: `Room ${n % 3}` }),
    placeAp: async (n) =>
      attempt("PATCH", ap(n), { name: `AP ${n}`, roomId: await pick("/rooms", n) }),
    approve: (n) => attempt("POST", `${ap(n)}/approve`),
    deleteAp: (n) => attempt("DELETE", ap(n + 1)),
    blink: (n) => attempt("POST", `${ap(n)}/blink`),
    revoke: (n) =>
      attempt("POST", `${ap(n)}/certificates/revoke`).then(() => identities.delete(n % 2)),
    sync: (n) => attempt("POST", n % 3 ? "/sync/enable" : "/sync/pause"),
    settings: (n) =>
      attempt("PATCH", "/settings", { autoApprove: n % 2 === 0, offlineGraceMinutes: n % 3 }),
    token: (n) => attempt("POST", "/tokens", { name: `T${n}` }),
    revokeToken: onOne("DELETE", "/tokens"),
    plan: (n) => attempt("POST", "/floor-plans", { name: `Floor ${n}` }),
    login: (n) => attempt("POST", "/ssh-credentials", { name: `L${n}`, password: "root's" }),
    revert: async () => attempt("POST", `/change-sets/${await lastChange(site)}/revert`),
    async connect(n) {
      const serial = SERIALS[n % 2];
      if (!identities.has(n % 2)) identities.set(n % 2, await site.enrol(serial));
      links.set(n % 2, await site.connect(identities.get(n % 2), { serial }));
    },
    hangUp: (n) => links.get(n % 2)?.socket.terminate(),
    answer(n) {
      for (const link of links.values()) {
        for (const request of link.received.splice(0)) {
          link.answer(request, { error: n % 4 ? 0 : 2, text: "Success" });
        }
      }
    },
  };
}

const Step = fc.tuple(
  fc.oneof(
    fc.constantFrom(...Object.keys(actionsOn())),
    fc.constantFrom("connect", "answer", "approve", "createWlan", "changeWlan"),
  ),
  fc.nat(11),
  fc.constantFrom(1, SECOND, 2 * MINUTE),
);

const withAt = (route, at) => `/${route}${route.includes("?") ? "&" : "?"}at=${at}`;

async function answersOf(read) {
  return Object.fromEntries(
    await Promise.all(ROUTES.map(async (route) => [
      route,
      await read(route).catch((error) => error.message),
    ])),
  );
}

test("for random histories, each past instant reads as the live system answered then", async () => {
  const totals = { steps: 0, compared: 0, states: new Set() };
  const property = fc.asyncProperty(
    fc.array(Step, { minLength: 16, maxLength: 24 }),
    async (steps) => {
      using folder = scratch();
      await using site = await startSite();
      const actions = actionsOn(site);
      const permanent = async () => (await site.api.list("/history", { order: "asc" })).items;
      const head = async () => (await site.get("/history?limit=1")).items[0].position;
      const samples = [];
      for (const [action, n, pause] of [["connect", 0, 1], ...steps]) {
        await actions[action](n);
        samples.push(
          await until(async () => {
            const [position, at] = [await head(), instant(site)];
            const answers = await answersOf((route) => site.get(`/${route}`));
            return position === await head() && { at, position, answers };
          }),
        );
        site.clock.advance(pause);
      }

      const entries = await permanent();
      writeFileSync(folder.file("export"), await exported(site));
      // A reactor may have been about to record something at that very instant.
      const settled = samples.filter(({ at, position }) =>
        entries.every((entry) => entry.time > at || entry.position <= position)
      );
      const offline = await replayExport(
        folder.file("export"),
        settled.map(({ at }) => Date.parse(at)),
      );
      for (const [index, { at, answers }] of settled.entries()) {
        assert.deepEqual(await answersOf((route) => site.get(withAt(route, at))), answers, at);
        assert.deepEqual(await answersOf(reader(offline[index])), answers, `offline ${at}`);
        totals.states.add(JSON.stringify(answers));
      }
      totals.steps += samples.length;
      totals.compared += settled.length;
    },
  );
  await fc.assert(property, { numRuns: RUNS, endOnFailure: true });
  assert.ok(totals.compared > totals.steps * 0.7, JSON.stringify(totals));
  assert.ok(totals.states.size > totals.steps * 0.3, String(totals.states.size));
});

test("the index and a replay cut the log alike, however the clocks went", () => {
  const cutOf = (times, at) =>
    times.reduce((cut, time) => (cut.add(time), cut), new Cut(at)).length;
  assert.equal(cutOf([1, 2, 3, 4], 2), 2);
  assert.equal(cutOf([5, 6], 4), 0);
  assert.equal(cutOf([1, 9_999, 3, 4], 3), 3, "one time far ahead hides nothing after it");
  assert.equal(cutOf([5, 6, 7, 0, 8], 5), 1, "one far behind brings in nothing before it");
  assert.equal(cutOf([1, 3, 2, 9], 5), 3, "two that overtook each other are both in");

  fc.assert(fc.property(fc.array(fc.nat(9)), fc.nat(9), (times, at) => {
    const models = new SqliteCheckpoints(":memory:", silentLog);
    const entry = { stream: "s", revision: 0, type: "T", account: null, serial: null, thing: null };
    const rest = { actor: { kind: "system", id: "" }, correlationId: "", context: {} };
    times.forEach((time, n) =>
      models.history.add(n + 1, { ...entry, ...rest, time, position: `${n}` }, "00")
    );
    assert.equal(models.history.cutAt(at)?.number ?? 0, cutOf(times, at));
    models.close();
  }));
});

test("an instant beyond a snapshot reads the same, also after a restart", async () => {
  using data = scratch();
  const seen = [];
  const look = (site, at) =>
    Promise.all(
      ["rooms?limit=3", "wlans", "sync"].map((route) =>
        site.get(at ? withAt(route, at) : `/${route}`)
      ),
    );
  {
    await using site = await startSite({ dataDir: data.path });
    const { id } = await site.post("/wlans", GUESTS);
    for (const part of [3, 2, 1]) {
      const changes = Array.from({ length: part === 1 ? 5 : 5_100 }, (_, n) => (
        { action: "create", kind: "room", fields: { name: `${part}.${n}` } }
      ));
      await site.post("/change-sets?inBatches=true", { changes });
      await site.patch(`/wlans/${id}`, { vlan: 10 + part });
      seen.push([instant(site), await look(site)]);
      site.clock.advance(SECOND);
    }
  }
  const models = new SqliteCheckpoints(data.file("read-models.db"), silentLog);
  assert.ok(models.history.snapshotUpTo(Infinity).number >= 10_000);
  models.close();
  await using site = await startSite({ dataDir: data.path });
  for (const [at, answers] of seen) assert.deepEqual(await look(site, at), answers);
});

test("two instants are compared, down to what each AP should run", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const { id } = await site.post("/wlans", GUESTS);
  const room = await site.post("/rooms", { name: "101" });
  await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  const from = instant(site);
  site.clock.advance(SECOND);
  await site.patch(`/wlans/${id}`, { psk: "another passphrase", hidden: true });
  await site.delete(`/rooms/${room.id}`);
  await site.post("/tokens", { name: "ci" });
  await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  const to = instant(site);
  site.clock.advance(SECOND);
  await site.post("/rooms", { name: "later" });

  const { items, total } = await site.get(`/history/diff?from=${from}&to=${to}`);
  assert.deepEqual(items.map(({ action, kind, name }) => [action, kind, name]), [
    ["update", "access-point", null],
    ["update", "wlan", "Guests"],
    ["delete", "room", "101"],
    ["create", "token", "ci"],
  ]);
  assert.equal(total, 4);
  assert.deepEqual(items[1].diff, [
    { path: "psk", before: "********", after: "********" },
    { path: "hidden", before: false, after: true },
  ]);
  assert.deepEqual(items[0].configuration.map(({ path }) => path), [
    "interfaces[WAN].ssids[Guests].encryption.key",
    "interfaces[WAN].ssids[Guests].hidden-ssid",
  ]);
  const since = await site.get(`/history/diff?from=${to}`);
  assert.deepEqual(since.items.map(({ name }) => name), ["later"]);
  assert.match(
    (await site.request("GET", `/history/diff?from=${to}&to=${from}`)).json.detail,
    /is after/,
  );
  assert.deepEqual((await site.get("/zones?at=2001-01-01T00:00:00Z")).items, []);
});

test("a client is found on the AP that it was on, under that AP's name then", async () => {
  await using site = await startSite();
  const [first, second] = [await site.adopt(), await site.adopt(SERIALS[1])];
  await site.patch(`/access-points/${SERIAL}`, { name: "Lobby" });
  const times = [];
  // From the fourth minute on, the first AP still lists the client that has left it.
  for (let minute = 1; minute <= 8; minute++) {
    site.clock.step(MINUTE);
    await report(site, first, stateAt(minute, minute <= 4 ? [station(1, minute)] : []));
    const roamed = minute >= 4 && minute <= 5 ? [station(1, minute - 3.5)] : [];
    await report(site, second, stateAt(minute, roamed));
    times[minute] = site.clock.now();
  }
  await site.patch(`/access-points/${SERIAL}`, { name: "Renamed" });
  const iso = (time) => new Date(time).toISOString();
  const where = async (time) => {
    const found = await site.get(`/clients/${macOf(1)}/whereabouts?at=${iso(time)}`);
    return [
      found.certainty,
      found.accessPoint?.name ?? found.accessPoint?.serial ?? found.before?.serial,
    ];
  };
  assert.deepEqual(await where(times[1] - 5 * MINUTE), ["absent", undefined]);
  assert.deepEqual(await where(times[2] + SECOND), ["seen", "Lobby"]);
  assert.deepEqual(await where(times[4] - SECOND), ["seen", SERIALS[1]]);
  assert.deepEqual(await where(times[5] + 30 * SECOND), ["likely", SERIALS[1]]);
  assert.deepEqual(await where(times[7]), ["absent", SERIALS[1]]);

  const clients = async (time) =>
    (await site.get(`/clients?at=${iso(time)}`)).items.map(({ serial }) => serial);
  assert.deepEqual([await clients(times[2]), await clients(times[5]), await clients(times[6])], [
    [SERIAL],
    [SERIALS[1]],
    [],
  ]);
  site.clock.step(4 * DAY);
  assert.match(
    (await site.request("GET", `/clients?at=${iso(times[2])}`)).json.detail,
    /kept for 3 days/,
  );
});

test.run();
