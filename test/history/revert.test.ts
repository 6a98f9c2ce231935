import fc from "fast-check";
import { undone } from "../../src/domain/shared/undo.ts";
import { assert, suite } from "../support/harness.ts";
import { GUESTS, lastChange, PSK, sentences, signedIn } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("reverting");

const LISTS = ["settings", "zones", "profiles", "wlans", "rooms", "room-accounts"];
const everything = (site) => Promise.all(LISTS.map((list) => site.get(`/${list}`)));
const revert = (site, id, query = "") => site.request("POST", `/change-sets/${id}/revert?${query}`);
const preview = (site, id, query = "") => site.get(`/change-sets/${id}/revert?${query}`);

test("a change set is previewed, taken back with its secrets, and that can be taken back too", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  await site.post("/wlans", GUESTS);
  await ap.applyNext();
  const server = { host: "192.0.2.1", secret: "a-shared-secret" };
  await site.post("/wlans", {
    ssid: "Staff",
    encryption: "wpa2-enterprise",
    radius: { authentication: server },
  });
  await ap.applyNext();
  const before = await everything(site);
  await site.post("/change-sets", {
    changes: [
      { action: "update", kind: "wlan", id: "Guests", fields: { psk: "a mistaken key", vlan: 7 } },
      { action: "delete", kind: "wlan", id: "Staff" },
      { action: "create", kind: "zone", fields: { name: "Annex" } },
      {
        action: "create",
        kind: "profile",
        fields: { name: "New", zoneId: "Annex", default: true },
      },
      { action: "create", kind: "room", fields: { name: "101" } },
      {
        action: "update",
        kind: "access-point",
        id: SERIAL,
        fields: { roomId: "101", radios: { "2G": { channel: 1 } } },
      },
      { action: "update", kind: "settings", fields: { autoApprove: true } },
    ],
  });
  await ap.applyNext();
  const [id, after] = [await lastChange(site), await everything(site)];

  const [auditor, operator] = [
    await signedIn(site, "aud", "auditor"),
    await signedIn(site, "op", "operator"),
  ];
  const shown = await auditor.send("GET", `/change-sets/${id}/revert`);
  assert.deepEqual([shown.applied, shown.conflicts.total, shown.accessPoints.total], [false, 0, 1]);
  assert.deepEqual([shown.edits.created, shown.edits.deleted], [1, 3]);
  await assert.rejects(auditor.send("POST", `/change-sets/${id}/revert`), /operator role/);
  await assert.rejects(
    operator.send("POST", `/change-sets/${id}/revert`),
    /needs an administrator/,
  );
  assert.deepEqual(await everything(site), after);

  await site.api.send("POST", `/change-sets/${id}/revert?comment=Oops`, undefined, {
    ifMatch: shown.etag,
  });
  assert.deepEqual(await everything(site), before);
  const ssids = ssidsOf(await ap.applyNext());
  assert.deepEqual(ssids.map((one) => one.encryption.key ?? one.radius.authentication.secret), [
    PSK,
    server.secret,
  ]);
  const undo = await lastChange(site);
  assert.match(
    (await sentences(site, { change: undo }))[0],
    new RegExp(`reverted change ${id} .*"Oops"`),
  );
  assert.equal((await revert(site, id)).json.applied, false);
  await assert.rejects(
    site.api.send("POST", `/change-sets/${undo}/revert`, undefined, { ifMatch: shown.etag }),
    /has changed/,
  );
  await revert(site, undo);
  assert.deepEqual(await everything(site), after);
});

test("a later change of the same value is named, and can be kept or overwritten", async () => {
  await using site = await startSite();
  const maria = await signedIn(site, "maria", "operator");
  const route = `/wlans/${(await site.post("/wlans", { ...GUESTS, vlan: 10 })).id}`;
  await site.patch(route, { vlan: 20, hidden: true, rateLimit: { downloadMbps: 5 } });
  const id = await lastChange(site);
  await maria.send("PATCH", route, { vlan: 30 });
  await maria.send("PATCH", route, { name: "Visitors", rateLimit: { uploadMbps: 1 } });

  const { items: [conflict], total } = (await preview(site, id)).conflicts;
  assert.deepEqual([total, conflict.path, conflict.wanted, conflict.current], [1, "vlan", 10, 30]);
  assert.deepEqual(conflict.later.map(({ sentence }) => sentence), [
    'maria changed vlan of WLAN "Guests".',
  ]);
  const refused = await revert(site, id);
  assert.equal(refused.status, 409);
  assert.match(refused.json.detail, /vlan of WLAN "Guests" was changed again .*maria changed vlan/);

  const fields = async () => {
    const { name, vlan, hidden, rateLimit } = await site.get(route);
    return [name, vlan, hidden, rateLimit.downloadMbps, rateLimit.uploadMbps];
  };
  assert.deepEqual(await fields(), ["Visitors", 30, true, 5, 1]);
  await revert(site, id, "onConflict=keep");
  assert.deepEqual(await fields(), ["Visitors", 30, false, null, 1]);
  await revert(site, id, "onConflict=overwrite");
  assert.deepEqual(await fields(), ["Visitors", 10, false, null, 1]);
});

test("what would break a rule is a conflict that cannot be overwritten", async () => {
  await using site = await startSite();
  const blocked = async (id, reason, later) => {
    const { items } = (await preview(site, id, "onConflict=overwrite")).conflicts;
    const conflict = items.find(({ overwritable }) => !overwritable);
    assert.match(conflict.message, reason);
    assert.match(conflict.later.at(-1).sentence, later);
    assert.equal((await revert(site, id, "onConflict=overwrite")).status, 409);
  };
  const room = await site.post("/rooms", { name: "101" });
  const created = await lastChange(site);
  await site.post("/access-points", { mac: SERIAL, roomId: room.id });
  await blocked(created, /Cannot delete room "101": AP/, /added AP/);

  await site.delete(`/access-points/${SERIAL}`);
  const apDeleted = await lastChange(site);
  await site.delete(`/rooms/${room.id}`);
  const roomDeleted = await lastChange(site);
  await blocked(apDeleted, /There is no room/, /deleted room "101"/);
  await site.post("/rooms", { name: "101" });
  await blocked(roomDeleted, /already exists/, /created room "101"/);

  const { id } = await site.post("/wlans", GUESTS);
  await site.patch(`/wlans/${id}`, { encryption: "wpa3" });
  const secured = await lastChange(site);
  await site.patch(`/wlans/${id}`, { bands: ["6G"] });
  await blocked(secured, /6G does not allow wpa2/, /changed bands/);
  assert.equal((await revert(site, "no-such-change")).status, 404);
});

test("a deleted AP comes back approved as a new registration, and an approval can be taken back", async () => {
  await using site = await startSite();
  await site.post("/access-points", { mac: SERIAL, name: "Lobby" });
  await site.post(`/access-points/${SERIAL}/approve`);
  const approval = await lastChange(site);
  await site.patch("/settings", { autoApprove: true });
  const undone = (await revert(site, approval)).json;
  assert.match(undone.accessPoints.items[0].notes[0], /pending again/);
  const undo = await lastChange(site);
  const ap = await site.connect(await site.enrol());
  await site.flush(ap);
  assert.equal((await site.accessPoint()).approval, "pending");
  await revert(site, undo);
  await ap.applyNext();

  const registrations = async () =>
    (await site.events({ type: "AccessPointAdded" })).map(({ data }) => data.registrationId);
  await site.delete(`/access-points/${SERIAL}`);
  await revert(site, await lastChange(site));
  const { name, approval: now } = await site.accessPoint();
  assert.deepEqual([name, now, new Set(await registrations()).size], ["Lobby", "approved", 2]);
});

test("undoing changes only what the change changed, and tells of each value that it cannot", () => {
  const Row = fc.record({ a: fc.nat(2), b: fc.record({ c: fc.nat(2), d: fc.nat(2) }) }, {
    noNullPrototype: true,
  });
  fc.assert(fc.property(Row, Row, Row, (before, after, current) => {
    const clashes = [];
    const result = undone(
      { before, after, current },
      (clash) => (clashes.push(clash.path.join(".")), "clash"),
    );
    for (const path of ["a", "b.c", "b.d"]) {
      const [was, became, is, got] = [before, after, current, result]
        .map((row) => path.split(".").reduce((value, key) => value[key], row));
      const clash = new Set([was, became, is]).size === 3;
      assert.equal(got, clash ? "clash" : was === became ? is : was);
      assert.equal(clashes.includes(path), clash);
    }
  }));
});

test.run();
