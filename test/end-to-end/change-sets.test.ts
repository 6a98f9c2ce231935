import { assert, suite } from "../support/harness.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("change sets, sync and ETags");

const SERIALS = ["0a0000000001", "0a0000000002", "0a0000000003"];
const PSK = "the first passphrase";

const create = (kind, fields) => ({ action: "create", kind, fields });
const update = (kind, id, fields) => ({ action: "update", kind, id, fields });

/** The first two APs share a zone; each has a profile of its own; the last two have the WLAN. */
async function withFleet(body) {
  await using site = await startSite();
  await site.post("/change-sets", {
    changes: [
      create("wlan", { ssid: "Guests", encryption: "wpa2", psk: PSK, profileIds: ["P1", "P2"] }),
      ...SERIALS.map((mac, n) => create("access-point", { mac, profileId: `P${n}` })),
      ...["East", "East", "West"].map((zoneId, n) => create("profile", { name: `P${n}`, zoneId })),
      ...["East", "West"].map((name) => create("zone", { name })),
    ],
  });
  const aps = [];
  for (const serial of SERIALS) aps.push(await site.adopt(serial));

  /** Has each AP apply what it is sent, and gives how many pushes each got meanwhile. */
  async function pushesFrom(edit) {
    const before = aps.map(({ received }) => received.length);
    await edit();
    for (const ap of aps) {
      const { configStatus, configReason } = await site.accessPoint(ap.serial);
      if (configStatus === "pending" && configReason !== "Sync is paused") {
        await ap.applyNext();
        await site.untilShown({ configStatus: "applied" }, ap.serial);
      }
      await site.flush(ap);
    }
    return aps.map(({ received }, n) => received.length - before[n]);
  }
  const routeOf = async (kind, name) => `/${kind}s/${await site.api.idOf(`/${kind}s`, kind, name)}`;
  await body({ site, aps, pushesFrom, routeOf });
}

test("an edit at each level is pushed to exactly the APs that it affects", () =>
  withFleet(async ({ site, pushesFrom, routeOf }) => {
    const edits = [
      [await routeOf("zone", "East"), { txPower: { "5G": 17 } }, [1, 1, 0]],
      [await routeOf("profile", "P1"), { leds: "off" }, [0, 1, 0]],
      [await routeOf("wlan", "Guests"), { hidden: true }, [0, 1, 1]],
      [`/access-points/${SERIALS[0]}`, { radios: { "5G": { txPower: 5 } } }, [1, 0, 0]],
      // The first AP's own power hides its zone's.
      [await routeOf("zone", "East"), { txPower: { "5G": 18 } }, [0, 1, 0]],
      [await routeOf("zone", "West"), { name: "Far west", underlayPings: true }, [0, 0, 0]],
      [await routeOf("profile", "P0"), { accessPoints: [SERIALS[0], SERIALS[2]] }, [0, 0, 1]],
    ];
    for (const [route, body, pushes] of edits) {
      assert.deepEqual(
        await pushesFrom(() => site.patch(route, body)),
        pushes,
        JSON.stringify(body),
      );
    }
  }));

test("related edits are previewed, and applied as one append with one push an AP", () =>
  withFleet(async ({ site, aps, pushesFrom }) => {
    const changes = [
      update("wlan", "guests", { psk: "the second passphrase" }),
      create("wlan", {
        ssid: "Staff",
        encryption: "wpa3",
        psk: "staff passphrase",
        profileIds: ["P2"],
      }),
      update("zone", "West", { channelWidth: { "6G": 320 } }),
    ];
    const logged = (await site.events()).length;
    const preview = await site.post("/change-sets?dryRun=true", { changes });
    assert.equal((await site.events()).length, logged);
    assert.doesNotMatch(JSON.stringify(preview), /passphrase|\$sealed|digest/);
    const key = {
      path: "interfaces[WAN].ssids[Guests].encryption.key",
      before: "********",
      after: "********",
    };
    const [second, third] = preview.accessPoints.items;
    assert.deepEqual([preview.applied, preview.accessPoints.total], [false, 2]);
    assert.deepEqual(second, {
      serial: SERIALS[1],
      name: null,
      push: true,
      diff: [key],
      notes: [],
    });
    assert.deepEqual(third.diff.map(({ path }) => path), [
      "radios[6G].channel-width",
      key.path,
      "interfaces[WAN].ssids[Staff]",
    ]);
    assert.match(third.notes[0], /6G radio is limited to 160 MHz/);

    const apply = () =>
      site.api.send("POST", "/change-sets?comment=Spring", { changes }, { ifMatch: preview.etag });
    assert.deepEqual(await pushesFrom(apply), [0, 1, 1]);
    assert.deepEqual(ssidsOf(aps[2].received.at(-1)).map(({ name }) => name), ["Guests", "Staff"]);
    const set = (await site.events({ stream: "network" })).slice(-4);
    assert.deepEqual(set[0].data, { events: 3, comment: "Spring" });
    assert.equal(new Set(set.map(({ correlationId, time }) => correlationId + time)).size, 1);
    await assert.rejects(apply(), { status: 412 });
  }));

test("a change set with faults names them all, and applies nothing", () =>
  withFleet(async ({ site }) => {
    const logged = (await site.events()).length;
    const faultsOf = async (...changes) =>
      (await site.request("POST", "/change-sets", { body: { changes } })).json.errors
        .map(({ field }) => field);
    const fine = create("room", { name: "101" });
    assert.deepEqual(
      await faultsOf(
        fine,
        update("wlan", "Guests", { bands: ["6G"] }),
        create("wlan", { ssid: "a", encryption: "wpa3" }),
      ),
      ["changes.1.fields.bands", "changes.2.fields.psk"],
    );
    assert.deepEqual(await faultsOf(fine, update("zone", "North", {})), ["changes.1.id"]);
    assert.deepEqual(await faultsOf(fine, { action: "delete", kind: "zone", id: "West" }), [
      "changes.1",
    ]);
    assert.deepEqual(await faultsOf(update("zone", "West", { dfs: "no" }), create("flat", {})), [
      "changes.0.fields.dfs",
      "changes.1.kind",
    ]);
    const { token } = await site.post("/tokens", { name: "operator", role: "operator" });
    const settings = (autoApprove) =>
      site.request("POST", "/change-sets", {
        token,
        body: { changes: [{ action: "update", kind: "settings", fields: { autoApprove } }] },
      });
    assert.deepEqual([(await settings(true)).status, (await settings(false)).status], [403, 200]);
    assert.deepEqual((await site.events()).slice(logged).map(({ type }) => type), [
      "ApiTokenCreated",
      "RequestRefused",
    ]);
  }));

test("paused sync holds every push, shows the diff, and sends what was reviewed", () =>
  withFleet(async ({ site, aps, pushesFrom, routeOf }) => {
    const wlan = await routeOf("wlan", "Guests");
    assert.equal((await site.post("/sync/pause")).enabled, false);
    assert.deepEqual(await pushesFrom(() => site.patch(wlan, { hidden: true })), [0, 0, 0]);
    assert.equal((await site.accessPoint(SERIALS[1])).configReason, "Sync is paused");
    const stale = await site.get("/sync/diff");
    await site.patch(wlan, { psk: "the second passphrase" });
    const enable = ({ etag }) =>
      site.api.send("POST", "/sync/enable", undefined, { ifMatch: etag });
    await assert.rejects(enable(stale), { status: 412 });

    const diff = await site.get("/sync/diff");
    assert.deepEqual(diff.items.map(({ serial }) => serial), SERIALS.slice(1));
    assert.equal(diff.items[0].runningUuid, aps[1].uuid);
    assert.deepEqual(diff.items[0].diff, [
      {
        path: "interfaces[WAN].ssids[Guests].encryption.key",
        before: "********",
        after: "********",
      },
      { path: "interfaces[WAN].ssids[Guests].hidden-ssid", before: null, after: true },
    ]);
    assert.deepEqual(await pushesFrom(() => enable(diff)), [0, 1, 1]);
    assert.equal((await site.get("/sync/diff")).total, 0);
  }));

test("the diff starts from what the AP runs, not from what it rejected", () =>
  withFleet(async ({ site, aps: [ap] }) => {
    await site.patch(`/access-points/${ap.serial}`, { name: "Rejected" });
    ap.answer(await ap.nextPush(), { error: 2, text: "Failed" });
    await site.untilShown({ configStatus: "rejected" }, ap.serial);
    await site.post("/sync/pause");
    await site.patch(`/access-points/${ap.serial}`, { name: "Next" });
    const diffs = async () => (await site.get("/sync/diff")).items[0];
    assert.deepEqual((await diffs()).diff, [{ path: "unit.name", before: null, after: "Next" }]);
  }));

test("of concurrent edits under one ETag, one wins and the rest get 412", () =>
  withFleet(async ({ site, routeOf }) => {
    const room = await site.post("/rooms", { name: "101" });
    const account = await site.post("/room-accounts", { name: "Guest" });
    const named = (n) => ({ name: `Name ${n}` });
    const edits = [
      ["/settings", (n) => ({ scanRetentionDays: n + 1 })],
      [await routeOf("zone", "East"), named],
      [await routeOf("profile", "P0"), (n) => ({ accessPoints: [SERIALS[n % 2 + 1]] })],
      [await routeOf("wlan", "Guests"), (n) => ({ psk: `passphrase ${n}` })],
      [`/rooms/${room.id}`, named],
      [`/room-accounts/${account.id}`, named],
      [`/access-points/${SERIALS[0]}`, named],
    ];
    for (const [route, bodyOf] of edits) {
      const read = await site.request("GET", route);
      assert.equal(read.headers.etag, read.json.etag);
      const headers = { "If-Match": read.headers.etag };
      const answers = await Promise.all(
        [0, 1, 2].map((n) => site.request("PATCH", route, { body: bodyOf(n), headers })),
      );
      assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 412, 412], route);
      if (route === "/settings") continue;
      assert.equal((await site.request("DELETE", route, { headers })).status, 412);
    }
    const changes = [{ ...update("room", room.id, named(9)), ifMatch: room.etag }];
    await assert.rejects(site.post("/change-sets", { changes }), { status: 412 });
    const { etag } = await site.get(`/rooms/${room.id}`);
    await site.api.send("DELETE", `/rooms/${room.id}`, undefined, { ifMatch: `"x", W/${etag}` });
  }));

test("no WLAN secret is in the log in clear, in an answer, or in what an AP quotes", () =>
  withFleet(async ({ site, aps: [ap] }) => {
    const radius = { authentication: { host: "192.0.2.20", secret: "hush-radius" } };
    const psks = [{ name: "Flat 1", psk: "hush-tenant" }];
    const report = await site.post("/change-sets", {
      changes: [
        create("wlan", {
          ssid: "a",
          encryption: "wpa3-enterprise",
          radius,
          fastRoaming: true,
          profileIds: ["P0"],
        }),
        create("wlan", {
          ssid: "b",
          encryption: "wpa2",
          psk: "hush-landlord",
          psks,
          profileIds: ["P0"],
        }),
      ],
    });
    const [first, second] = ssidsOf(await ap.applyNext());
    const roamingKey = first.roaming["key-aes-256"];
    assert.match(roamingKey, /^[0-9a-f]{64}$/);
    assert.deepEqual([first.radius.authentication.secret, second["multi-psk"]], [
      "hush-radius",
      [{ key: "hush-tenant" }],
    ]);
    ap.notify("log", { log: `hush-radius hush-tenant ${roamingKey}` });
    await site.flush(ap);
    const shown = JSON.stringify([
      report,
      await site.events(),
      await site.get("/wlans"),
      await site.get(`/access-points/${ap.serial}/expected-state`),
      site.logs,
    ]);
    const stored = JSON.stringify(await site.controller.services.store.readAll({ limit: 1000 }));
    assert.doesNotMatch(shown + stored, new RegExp(`hush-|${roamingKey}`));
    assert.doesNotMatch(shown, /\$sealed/);
  }));

test.run();
