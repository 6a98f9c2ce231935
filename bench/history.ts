// Times the auditor's and the operator's work on a long log: `npm run bench:history -- [events] [APs]`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { isoTime } from "../src/domain/shared/event.ts";
import { DAY } from "../src/domain/shared/durations.ts";
import { startControllerProcess } from "./controller-process.ts";
import { serialAt, SPAN_MS, writeHistory } from "./long-history.ts";

const [events = 1_000_000, accessPoints = 10_000] = process.argv.slice(2).map(Number);
const MAIN = join(import.meta.dirname!, "..", "src", "cli", "main.ts");
const folder = mkdtempSync(join(tmpdir(), "airledger-bench-"));
const file = (name: string): string => join(folder, name);
const start = Date.now() - SPAN_MS - DAY;
const day = (number: number): string => isoTime(start + number * DAY);

/** Prints the first run, and of several also the median. */
async function timed<Result>(
  label: string,
  work: () => Result,
  runs = 1,
): Promise<Awaited<Result>> {
  const times: number[] = [];
  let result: Awaited<Result>;
  do {
    const began = performance.now();
    result = await work();
    times.push(Math.round(performance.now() - began));
  } while (times.length < runs);
  const median = runs > 1 ? `, median ${times.toSorted((a, b) => a - b)[runs >> 1]} ms` : "";
  const { items } = (result ?? {}) as { items?: unknown[] };
  console.log(`${label}: ${times[0]} ms${median}${items ? `, ${items.length} items` : ""}`);
  return result;
}

function cli(...words: string[]): void {
  const { status, stderr, stdout } = spawnSync(process.execPath, ["run", "-A", MAIN, ...words]);
  if (status !== 0) throw new Error(`${words.join(" ")} failed: ${stderr}${stdout}`);
}

try {
  const data = file("data");
  const first = await startControllerProcess(data, start);
  await first.api.send("POST", "/wlans", {
    ssid: "Guests",
    encryption: "wpa2",
    psk: "a passphrase",
  });
  await first.stop();
  await writeHistory(join(data, "events.db"), { events, accessPoints, start: start + DAY / 2 });
  await timed("Rebuild", () => cli("projections", "rebuild", "--data-dir", data));
  const node = await timed("Start", () => startControllerProcess(data, Date.now()));
  try {
    const get = (route: string) => node.api.send<{ items: { change: string }[] }>("GET", route);
    const [{ change }] = (await get("/history?type=WlanChanged&limit=1")).items as [
      { change: string },
    ];
    const serial = serialAt(accessPoints >> 1);
    const searches = [
      "",
      `from=${day(100)}&to=${day(101)}`,
      `from=${day(0)}`,
      "actor=person3",
      `serial=${serial}`,
      "object=Guests",
      `change=${change}`,
      "type=ConfigurationSent",
      "category=network",
      `serial=${serial}&type=ConfigurationSent&from=${day(100)}`,
      "actor=localhost&type=AccessPointConnected",
    ];
    for (const query of searches) {
      await timed(`Search ${query}`, () => get(`/history?${query}`), 11);
    }
    for (const number of [40, 170, 300]) {
      await timed(`APs on day ${number}`, () => get(`/access-points?at=${day(number)}`), 3);
    }
    await timed("Compare two days", () => get(`/history/diff?from=${day(90)}&to=${day(250)}`));
    await timed("Why", () => get(`/access-points/${serial}/why`));
    await timed("Preview a revert", () => get(`/change-sets/${change}/revert`));
    const verify = () =>
      node.api.send<{ intact: boolean; signed: number }>("POST", "/audit/verify");
    await timed("Sign it all and verify", verify);
    const { intact, signed } = await timed("Verify", verify);
    if (!intact || signed < events) throw new Error(`Only ${signed} events were verified`);
    const { url, token } = node.api.target;
    await timed(
      "Export",
      () => cli("audit", "export", file("export"), "--url", url, "--token", token!),
    );
    writeFileSync(
      file("key"),
      (await node.api.send<{ publicKey: string }>("GET", "/audit")).publicKey,
    );
    await timed("Back up", () => cli("backup", file("backup"), "--data-dir", data));
  } finally {
    await node.stop();
  }
  await timed(
    "Verify the export",
    () => cli("audit", "verify", file("export"), "--public-key", file("key")),
  );
  for (const name of ["data/events.db", "data/read-models.db", "export"]) {
    console.log(`${name}: ${Math.round(statSync(file(name)).size / 2 ** 20)} MiB`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
