import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DESKTOP, openConsole, PHONE } from "../support/browser.ts";
import { everyPage } from "../support/console-pages.ts";
import { assert, ROOT, scratch, suite, until } from "../support/harness.ts";
import { addImage } from "../support/images.ts";
import { AIRLEDGER, spawnController } from "../support/processes.ts";
import { startSite } from "../support/site.ts";

const test = suite("the console's pages");

const LOGIN = { username: "manager", password: "a long enough password" };
const EDITED_BY_CHANGE_SET =
  /^(POST|PATCH|DELETE) \/(zones|profiles|wlans|rooms|room-accounts)(\/\{id\})?$/;
/** Their lists show the same. */
const SINGLE = [
  "rooms/{id}",
  "room-accounts/{id}",
  "firmware-fetches/{id}",
  "floor-plans/{id}",
  "notice-channels/{id}",
  "nodes/{name}",
];

test.needing("chromium", "mksquashfs")(
  "each has no error, no serious axe finding and no sideways scroll",
  async () => {
    using data = scratch();
    await using site = await spawnController(data.path, {
      command: [...AIRLEDGER, "demo"],
      env: { AIRLEDGER_AGENT: "on" },
    });
    await until(async () =>
      (await site.request("GET", "/access-points/02a1ed000008/agent")).json.led
    );
    await site.post("/accounts", { ...LOGIN, role: "administrator" });
    const { id } = await site.post("/rollouts", {
      firmwareId: (await addImage(site, "v4.2.7")).id,
      serials: ["02a1ed000001"],
    });
    await using ui = await openConsole(site);
    await ui.signIn(LOGIN);
    await ui.sees("Access points online");

    const faults = [];
    const pages = [...await everyPage(site), `firmware/rollouts/${id}`];
    for (const [size, colorScheme] of [[DESKTOP, "light"], [PHONE, "dark"]]) {
      await ui.page.setViewportSize(size);
      await ui.page.emulateMedia({ colorScheme });
      for (const hash of pages) {
        await ui.visit(hash);
        const sideways = await ui.page.evaluate(
          "document.documentElement.scrollWidth > innerWidth",
        );
        const said = await ui.page.locator("main").getByText(
          /No such page|This page failed|Nothing was measured|undefined|NaN/,
        ).allTextContents();
        const found = [
          ...await ui.findings(),
          ...ui.errors.splice(0),
          ...said,
          ...sideways ? ["too wide"] : [],
        ];
        faults.push(...found.map((fault) => `${colorScheme} ${hash}: ${fault}`));
      }
    }
    assert.deepEqual(faults, []);
  },
);

test("it calls every route of the API and no other, in under 250 kB of script", async () => {
  await using site = await startSite();
  const folder = join(ROOT, "src/console");
  const source = readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name))
    .map((name) => readFileSync(join(folder, name), "utf8")).join();
  const called = new Set(source.match(/(?<=")(GET|POST|PUT|PATCH|DELETE) \/[^"]+/g));
  const offered = Object.entries((await site.get("/openapi.json")).paths)
    .flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`)
    )
    .filter((route) =>
      !EDITED_BY_CHANGE_SET.test(route) && !SINGLE.includes(route.replace("GET /", ""))
    );
  assert.deepEqual([...called].sort(), offered.sort());

  const response = await fetch(`${site.url}/console.js`);
  assert.match(
    response.headers.get("Content-Security-Policy"),
    /default-src 'none'; script-src 'self';/,
  );
  const { length } = gzipSync(await response.bytes());
  assert.ok(length > 20_000 && length < 250_000, String(length));
});

test.run();
