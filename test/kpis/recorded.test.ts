// Frames of the real v4.2.7 software with four clients. After each state, `iw` listed the stations.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { addTunnel, AP, turnPingsOn } from "../support/agent.ts";
import { SECOND } from "../support/fake-clock.ts";
import { assert, ROOT, suite } from "../support/harness.ts";
import { noticesIn } from "../support/notices.ts";
import { report } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("KPIs of recorded frames");

const recorded = (name) => readFileSync(join(ROOT, "test", "fixtures", "lab", name), "utf8");
const [greeting, first, second, health, agent] = recorded("frames.jsonl").trim().split("\n")
  .map((line) => JSON.parse(line).params);

function stationsIn(name) {
  const entries = recorded(name).split(/^Station /m).slice(1).map((text) => {
    const number = (pattern) => Number(new RegExp(pattern).exec(text)?.[1] ?? NaN);
    const mcs = (way) => number(`${way} bitrate:.*MCS (\\d+)`);
    return [text.slice(0, 17), {
      rssi: number("signal: +\\t(-\\d+)"),
      cumulativeBytesToClient: number("tx bytes:\\t(\\d+)"),
      cumulativeBytesFromClient: number("rx bytes:\\t(\\d+)"),
      txLinkSpeed: number("tx bitrate:\\t([\\d.]+)"),
      rxLinkSpeed: number("rx bitrate:\\t([\\d.]+)"),
      txMcs: isNaN(mcs("tx")) ? null : mcs("tx"),
      rxMcs: isNaN(mcs("rx")) ? null : mcs("rx"),
    }];
  });
  return Object.fromEntries(entries);
}

const adopt = (site) => site.adopt(greeting.serial, { greeting: { ...greeting, uuid: 1 } });

test("each client's figures are those that iw gave, MCS 0 included", async () => {
  await using site = await startSite();
  const ap = await adopt(site);
  await report(site, ap, first.state);
  site.clock.advance(18 * SECOND);
  await report(site, ap, second.state);

  const [before, after] = ["stations-1.txt", "stations-2.txt"].map(stationsIn);
  const { items: clients } = await site.get("/clients");
  assert.deepEqual(clients.map(({ mac }) => mac).sort(), Object.keys(after).sort());
  assert.deepEqual(Object.values(after).map(({ rxMcs }) => rxMcs), [0, 1, null, 8]);
  for (const client of clients) {
    const [was, is] = [before[client.mac], after[client.mac]];
    const bytesToClient = is.cumulativeBytesToClient - was.cumulativeBytesToClient;
    const bytesFromClient = is.cumulativeBytesFromClient - was.cumulativeBytesFromClient;
    assertHas(client, { ...is, bytesToClient, bytesFromClient }, 0, client.mac);
  }
  // 802.11n's MCS 13 is MCS 5 on two streams. The other 2.4 GHz client has no MCS.
  assertHas((await site.get(`${AP}/kpis/latest`)).radios, [
    { radio: "2G", channel: 1, clientCount: 2, mcs: { avg: 5 }, txBytes: 101_022 },
    { radio: "5G", channel: 36, clientCount: 2, mcs: { avg: 1.5 }, rxBytes: 102_240 },
  ]);
});

test("its health check opens no notice, and its agent's round is read whole", async () => {
  await using site = await startSite();
  await site.token();
  await addTunnel(site);
  await turnPingsOn(site, ["10.40.0.1"]);
  const ap = await adopt(site);
  for (let count = 0; count < 3; count++) ap.notify("healthcheck", health);
  ap.notify("airledger.agent", agent);
  await site.flush(ap);
  assert.deepEqual(await noticesIn(site), []);
  assert.deepEqual((await site.get(`${AP}/agent`)).repairs, ["vlans", "fragments"]);
  assertHas(await site.get(`${AP}/pings/latest`), {
    mtuBlackHole: null,
    underlay: { rttMax: 5.509, fullSize: { bytes: 1600, answered: true } },
    clientExperience: { targets: [{ rttAvg: 1.973, fullSize: { bytes: 1500, answered: true } }] },
  });
});

test.run();
