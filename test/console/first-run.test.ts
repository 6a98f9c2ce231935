import { Buffer } from "node:buffer";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { BOARDS } from "../../src/simulator/boards.ts";
import { enroll } from "../../src/simulator/est-client.ts";
import { SimulatedAp } from "../../src/simulator/simulated-ap.ts";
import { openConsole, PHONE } from "../support/browser.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const suiteOfFile = suite("the console's first run");
const test = suiteOfFile.needing("chromium");

const csv = (text) => ({ name: "aps.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

test("import, approve, zone, profile, WLAN and assign put an SSID on an AP", async () => {
  await using site = await startSite({ clock: systemClock });
  await using ui = await openConsole(site);
  const { page, click, fill, choose, field, sees, closed } = ui;
  async function apply(...previewed) {
    await click("Review");
    for (const text of previewed) await sees(text);
    assert.deepEqual(await ui.findings(), []);
    await click("Apply");
    await closed();
  }
  await ui.signIn({ username: "admin", password: "wrong" });
  await sees("The user name or password is wrong");
  await ui.signIn(site.controller.firstLogin);
  await sees(site.controller.system.option224);
  assert.deepEqual(await ui.findings(), []);

  await click("Add your access points", "link");
  await click("CSV or MAC", "link");
  await click("Import a CSV file");
  await (await field("File")).setInputFiles(csv("MAC,Name\n90-3C,Lobby east\n"));
  await click("Review");
  await sees(/row 2, mac: "90-3C" is not a MAC/);
  await (await field("File")).setInputFiles(
    csv("MAC,Name,Room\n90-3C-B3-BB-00-01,Lobby east,Lobby\n"),
  );
  await apply("2 edits");

  await click("Lobby east", "link");
  await click("Enrolment token");
  const identity = await enroll(
    site.gateway,
    SERIAL,
    await page.locator("dialog pre").textContent(),
  );
  await page.keyboard.press("Escape");
  await closed();
  const ap = new SimulatedAp({
    serial: SERIAL,
    board: BOARDS[0],
    gateway: site.gateway,
    identity,
    clock: systemClock,
  });
  using _ = { [Symbol.dispose]: () => ap.stop() };
  ap.start();
  await sees(/^Online$/);
  await click("Approve");
  await sees(/^Applied$/);

  await click("Zones", "link");
  await click("New zone");
  await fill("Name", "Oslo");
  await fill("Country code", "Norway");
  await click("Review");
  await page.locator("[aria-invalid=true]:focus").waitFor();
  assert.equal(await (await field("Country code")).getAttribute("aria-invalid"), "true");
  await fill("Country code", "NO");
  await choose("5 GHz width", "80 MHz");
  await apply("No AP's configuration changes");

  await click("Profiles", "link");
  await click("New profile");
  await fill("Name", "Public areas");
  await choose("Zone", "Oslo");
  await apply();

  await click("WLANs", "link");
  await click("New WLAN");
  await fill("SSID", "Harbour");
  await fill("Passphrase", "short");
  await fill("VLAN", "20");
  await (await field("2.4 GHz")).uncheck();
  await (await field("Default")).uncheck();
  await (await field("Public areas")).check();
  await click("Review");
  await sees("must be 8 to 63 printable");
  assert.deepEqual(await ui.findings(), []);
  await fill("Passphrase", "long enough");
  await apply();

  await click("Access points", "link");
  await (await field("Select all")).check();
  await click("Radios");
  await choose("5 GHz", "On");
  await apply("1 AP affected");
  await click("Assign");
  await choose("Profile", "Public areas");
  await click("Review");
  await sees(/Harbour/);
  assert.doesNotMatch(await page.locator("dialog").innerText(), /long enough/);
  assert.doesNotMatch(JSON.stringify(ap.files.active), /Harbour/);
  await click("Apply");

  const { vlan, ssids: [ssid] } = await until(() =>
    ap.files.active.interfaces.find(({ ssids }) => ssids.length)
  );
  assert.deepEqual([vlan.id, ssid.name, ssid["wifi-bands"], ssid.encryption.key], [20, "Harbour", [
    "5G",
  ], "long enough"]);
  assert.deepEqual(ap.files.active.radios.map((radio) => radio["channel-width"]), [80]);
  await site.untilShown({ configStatus: "applied" });
  await ui.visit("");
  await sees("Access points online");
  await page.getByText("Get on the air").waitFor({ state: "detached" });
  assert.deepEqual(ui.errors.filter((error) => !/status of 400/.test(error)), []);
  await click("Sign out");
  await page.getByLabel("User name").waitFor();
});

test("on a phone, an installer scans a label, picks a room, approves and blinks", async () => {
  await using site = await startSite({ clock: systemClock });
  const room = await site.post("/rooms", { name: "101" });
  const ap = await site.connect(await site.enrol());
  await using ui = await openConsole(site, {
    args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"],
  });
  const { page, click, sees } = ui;
  await page.setViewportSize(PHONE);
  await ui.signIn(site.controller.firstLogin);
  // Chromium on Linux has no detector of its own.
  await page.evaluate(`window.BarcodeDetector = class {
    detect = async () => ["012345678905", "S/N 1234ABCD5678EF", "MAC:903CB3BB0001"].map((rawValue) => ({ rawValue }));
  }`);
  await click("Menu");
  await click("Install an AP", "link");
  await click("Scan the label");
  await until(async () => await (await ui.field("MAC address")).inputValue() === "903CB3BB0001");
  await click("Find it");
  const blink = await ap.nextPush();
  assert.deepEqual([blink.method, blink.params.pattern], ["leds", "blink"]);
  ap.answer(blink);
  await sees(/Blinking [45]:\d\d/);
  await ui.choose("Room", "101");
  await click("Save and approve");
  await site.untilShown({ approval: "approved", roomId: room.id });
  assert.deepEqual([await ui.findings(), ui.errors], [[], []]);
});

suiteOfFile.run();
