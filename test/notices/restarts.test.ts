import { AGENT_VERSION } from "../../src/adapters/ap-tool/agent-program.ts";
import { MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { hangUp, noticesIn, reconnect, untilOpen } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { report, stateAt } from "../support/reports.ts";
import { startSite } from "../support/site.ts";

const test = suite("notices while an AP restarts its own network");

const AP = `/access-points/${SERIAL}`;
const opened = async (site) =>
  (await site.events({ type: "NoticeOpened" })).map(({ data }) => data.kind).sort();

/** Has a push sent, and gives the function that answers it. */
async function push(site, ap) {
  await site.patch(AP, { name: "Lobby" });
  const { configUuid: id } = await site.untilShown({ configReason: "Waiting for the AP's answer" });
  return () => {
    ap.uuid = id;
    ap.answer({ id, params: { uuid: id } });
    return site.untilShown({ configStatus: "applied" });
  };
}

/** Everything that an AP says while its network and its radios are down. */
async function reportOutage(site, ap) {
  ap.notify("healthcheck", { uuid: 1, sanity: 0, data: {} });
  const pings = { underlay: { address: "192.0.2.1", sent: 5, rtts: [] } };
  ap.notify("airledger.agent", { version: AGENT_VERSION, pings });
  await report(site, ap, stateAt(1, [], { radios: [] }));
}

test("reports count only from the end of an apply or a boot", async () => {
  await using site = await startSite();
  await site.post("/wlans", { ssid: "Guests", encryption: "owe", bands: ["5G"] });
  let ap = await site.adopt();
  const outage = async (reports) => {
    while (reports-- > 0) await reportOutage(site, ap);
  };
  await outage(2);
  const answer = await push(site, ap);
  await outage(4);
  await answer();
  await outage(2);
  await hangUp(site, ap);
  ap = await reconnect(site, ap, "reboot");
  await outage(2);
  assert.deepEqual(await opened(site), []);
  await outage(1);
  assert.deepEqual(await opened(site), ["low-sanity", "radio-missing", "underlay-pings"]);
});

test("a RADIUS probe counts only once it must be newer than the restart", async () => {
  await using site = await startSite({ agent: "on" });
  await site.post("/wlans", {
    ssid: "Staff",
    encryption: "wpa2-enterprise",
    radius: { authentication: { host: "192.0.2.9", secret: "a-shared-secret" } },
  });
  let ap = await site.adopt();
  const ledAfter = async (wait, state) => {
    site.clock.advance(wait);
    ap.notify("airledger.agent", { version: AGENT_VERSION, led: { state, board: "none" } });
    await site.flush(ap);
  };
  await ledAfter(0, "ready");
  await ledAfter(10 * MINUTE, "ready");
  const answer = await push(site, ap);
  await ledAfter(MINUTE, "radius-unreachable");
  await answer();
  await ledAfter(179 * SECOND, "radius-unreachable");
  await ledAfter(MINUTE, "ready");
  await hangUp(site, ap);
  ap = await reconnect(site, ap, "coldboot");
  await site.untilShown({ online: true });
  await ledAfter(179 * SECOND, "radius-unreachable");
  assert.deepEqual(await opened(site), []);

  await ledAfter(SECOND, "radius-unreachable");
  await untilOpen(site, [{ kind: "radius-unreachable", severity: "critical" }]);
  await ledAfter(0, "ready");
  assert.deepEqual(await noticesIn(site), []);
});

test("pushes that each cost the connection are no flapping link, but crashes still loop", async () => {
  await using site = await startSite();
  let ap = await site.adopt();
  const pushAndDrop = async (name, cause) => {
    await site.patch(AP, { name });
    ap.uuid = (await ap.nextPush()).id;
    await hangUp(site, ap);
    ap = await reconnect(site, ap, cause);
    await site.untilShown({ configStatus: "applied" });
  };
  for (const name of "abcdef") await pushAndDrop(name, "socket");
  for (const name of "ghi") await pushAndDrop(name, "coldboot");
  await untilOpen(site, [{ kind: "reboot-loop" }]);
  assert.deepEqual(await opened(site), ["reboot-loop"]);
});

test.run();
