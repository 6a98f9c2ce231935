import { writeFileSync } from "node:fs";
import { withCli } from "../support/cli.ts";
import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { png } from "../support/png.ts";
import { macOf, report, stateAt, station } from "../support/reports.ts";

const test = suite("the CLI for figures and notices");

test("shows figures, clients, reports, notices and heatmaps", () =>
  withCli(async ({ site, home, cli }) => {
    await site.post("/wlans", { ssid: "Guests", encryption: "open" });
    const ap = await site.adopt();
    await cli("settings update --thresholds clientCount=1,snr=off --offline-grace 2");
    for (const minute of [1, 2, 3]) await report(site, ap, stateAt(minute, [station(1, minute)]));
    const [{ id }] = (await site.get("/notices")).items;
    writeFileSync(home.file("plan.png"), png(200, 100));
    const lines = [
      [`kpi latest --ap ${SERIAL}`, /^5G +36 +20 +1 +25 +-95 +-55 +40 +11 +0.01 +2$/m],
      ["kpi latest --wlan Guests", /clientCount +1$/m],
      [
        `kpi series --ap ${SERIAL} --radio 5G --last 1h --metrics snr`,
        /time \(raw\).*snr\n.* 40\n/,
      ],
      ["kpi worst-aps --metric snr", /^903cb3bb0001 .* 5G /m],
      ["client list --search 0001", /^06:00:00:00:00:01 .* Guests$/m],
      [`client show ${macOf(1)}`, / now +903cb3bb0001 +5G +- +180000 /],
      [`report radios --metrics txBytes --resolution 1d`, /"5G",36,20,120000\r$/m],
      [`notice ack ${id} --note Seen`, /warning +client-count +903cb3bb0001/],
      ["notice channel create --name Pager --webhook http://127.0.0.1:9/x", /whsec_/],
      [
        `floor-plan create --name Ground --image ${home.file("plan.png")} --width-meters 40`,
        /200 x 100 +40/,
      ],
      [`floor-plan place Ground ${SERIAL} 20 30`, /^903cb3bb0001 .* 20 +30$/m],
      ["floor-plan heatmap Ground --metric snr", / 40$/m],
    ];
    for (const [line, expected] of lines) assert.match(await cli(line), expected, line);
  }));

test.run();
