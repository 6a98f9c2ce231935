// deno run -A test/release/store-fixture.ts NAME: keeps a small data directory of this release in
// test/fixtures/data/NAME, with its API's answers. Its key guards nothing else.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { MINUTE } from "../support/fake-clock.ts";
import { ROOT, scratch, until } from "../support/harness.ts";
import { GUESTS, PASSWORD } from "../support/history.ts";
import { SERIAL } from "../support/operator.ts";
import { register } from "../support/owgw/site.ts";
import { startOwgw } from "../support/owgw/stand-in.ts";
import { png } from "../support/png.ts";
import { macOf, report, stateAt, station } from "../support/reports.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";
import { namedImage } from "../support/upgrading.ts";

const folder = join(ROOT, "test", "fixtures", "data", Deno.args[0]);
if (existsSync(folder)) throw new Error(`${folder} exists, and what was released must stay`);
using data = scratch();
const start = (clock) => startSite({ ...ON_SQLITE, dataDir: data.path, clock });
const AP = `/access-points/${SERIAL}`;
let clock, identity, uuid, plan;
{
  await using site = await start();
  ({ clock } = site);
  await site.post("/accounts", { username: "auditor", role: "auditor", password: PASSWORD });
  await site.post("/wlans", GUESTS);
  const ap = await site.adopt();
  ({ identity, uuid } = ap);
  for (let minute = 1; minute <= 20; minute++) {
    clock.advance(MINUTE);
    await report(site, ap, stateAt(minute, [station(1, minute), station(2, minute)]));
  }
  await site.post("/rooms", { name: "101" });
  await namedImage(site, "v4.0.0");
  plan = `/floor-plans/${(await site.post("/floor-plans", { name: "Ground" })).id}`;
  await site.request("PUT", `${plan}/image`, {
    body: png(8, 8),
    headers: { "Content-Type": "image/png" },
  });
  await using owgw = await startOwgw();
  owgw.add("903cb3bb0002", { connected: false });
  const gateway = await register(site, owgw);
  await gateway.untilShown({ accessPoints: 1 });
  await site.delete(gateway.route);
}
const answers = {};
{
  await using site = await start(clock);
  await until(async () => !(await site.accessPoint()).online);
  const routes = [
    "/wlans",
    "/zones",
    "/profiles",
    "/rooms",
    "/accounts",
    "/firmware",
    plan,
    "/access-points",
  ];
  const past = [
    "/history?category=network,gateways,ap",
    `${AP}/kpis/series?resolution=15m`,
    `/clients/${macOf(1)}`,
    "/events?type=StateReceived&limit=2",
  ];
  for (const route of [...routes, ...past]) answers[route] = await site.get(route);
}
mkdirSync(folder, { recursive: true });
for (const name of ["events.db", "read-models.db", "sealing.key"]) {
  writeFileSync(join(folder, `${name}.gz`), gzipSync(readFileSync(data.file(name))));
}
writeFileSync(
  join(folder, "expected.json.gz"),
  gzipSync(JSON.stringify({ time: clock.now(), uuid, identity, answers })),
);
