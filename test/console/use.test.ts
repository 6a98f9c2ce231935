import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { openConsole } from "../support/browser.ts";
import { serialNumber } from "../support/cluster.ts";
import { assert, suite, until } from "../support/harness.ts";
import { withMetadata } from "../support/images.ts";
import { SERIAL } from "../support/operator.ts";
import { png } from "../support/png.ts";
import { report, ssid, stateAt, station } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("the console in use");

function as(role, title, body) {
  test.needing("chromium")(title, async () => {
    await using site = await startSite({ clock: systemClock });
    const login = { username: role, password: "a long enough password" };
    await site.post("/accounts", { ...login, role });
    await using ui = await openConsole(site);
    await ui.signIn(login);
    await ui.sees("Access points online");
    await body(site, ui);
    // The browser also reports each refusal that a test provokes.
    assert.deepEqual(ui.errors.filter((error) => !/status of 4(00|09|12)/.test(error)), []);
  });
}

const file = (name, buffer) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(buffer),
});

as(
  "operator",
  "an edit keeps secrets and others' edits, and a stale preview is not applied",
  async (site, ui) => {
    const { click, fill, sees } = ui;
    const server = (host) => ({ host, secret: "a-shared-secret" });
    const radius = { authentication: server("192.0.2.1"), accounting: server("192.0.2.2") };
    const { id } = await site.post("/wlans", {
      ssid: "Staff",
      encryption: "wpa3-enterprise",
      radius,
    });
    await ui.page.setViewportSize({ width: 800, height: 300 });
    await ui.visit("wlans");
    await click("Edit");
    await fill("SSID", "Crew");
    await fill("RADIUS server", "192.0.2.9");
    await fill("Accounting server", "");
    await click("Review");
    await sees("1 edit");
    await click("Back");
    assert.equal(await (await ui.field("SSID")).inputValue(), "Crew");
    await click("Review");
    await fill("Comment", "New server");
    await site.patch(`/wlans/${id}`, { vlan: 30 });
    await click("Apply");
    await sees("Somebody changed the network meanwhile");
    await until(async () => (await ui.page.locator("dialog [role=alert]").boundingBox()).y > 0);
    assert.equal((await site.get(`/wlans/${id}`)).ssid, "Staff");
    await click("Apply");
    await ui.closed();
    assertHas(await site.get(`/wlans/${id}`), {
      ssid: "Crew",
      vlan: 30,
      radius: { authentication: { host: "192.0.2.9" }, accounting: null },
    });
    assert.equal(
      (await site.events({ type: "ChangeSetApplied" })).at(-1).data.comment,
      "New server",
    );

    await click("Delete");
    await fill("Type Staff to confirm", "Staf");
    assert.ok(await ui.page.getByRole("button", { name: "Review" }).isDisabled());
    await fill("Type Staff to confirm", "Staff");
    await ui.page.keyboard.press("Enter");
    await click("Apply");
    await sees("No WLANs yet");
    await ui.visit("settings");
    assert.equal(await ui.page.locator("main button").count(), 0);
  },
);

as(
  "operator",
  "an AP's override shows what it would inherit, and emptying it inherits again",
  async (site, ui) => {
    const { items: [zone] } = await site.get("/zones");
    await site.patch(`/zones/${zone.id}`, { txPower: { "2G": 17 } });
    const ap = await site.adopt();
    await ui.visit(`access-points/${SERIAL}/configuration`);
    for (const [typed, expected] of [["9", 9], ["", 17]]) {
      await ui.click("Edit");
      assert.equal(await (await ui.field("Power in dBm")).getAttribute("placeholder"), "Zone: 17");
      await ui.fill("Power in dBm", typed);
      await ui.click("Review");
      await ui.click("Apply");
      assert.equal((await ap.applyNext()).params.config.radios[0]["tx-power"], expected);
      await ui.sees(new RegExp(`^${expected} dBm`));
    }
    await ui.click("Summary", "link");
    ap.socket.terminate();
    await ui.sees("The connection was lost");
  },
);

as(
  "operator",
  "ending a blink leaves a dark room dark, and a WLAN loses its keys as it is opened",
  async (site, ui) => {
    const { items: [profile] } = await site.get("/profiles");
    await site.patch(`/profiles/${profile.id}`, { leds: "off" });
    const ap = await site.adopt();
    await ui.visit(`access-points/${SERIAL}`);
    for (const [button, pattern] of [["Blink", "blink"], ["Stop blinking", "off"]]) {
      await ui.click(button);
      const request = await ap.nextPush();
      assert.equal(request.params.pattern, pattern);
      ap.answer(request);
    }

    const psks = [{ name: "Flat 1", psk: "another-key" }];
    const { id } = await site.post("/wlans", {
      name: "Old",
      ssid: "Flats",
      encryption: "wpa2",
      psk: "long-enough",
      psks,
    });
    await ui.visit("wlans");
    await ui.click("Edit");
    await ui.choose("Security", "Open");
    await ui.fill("Name", "");
    for (const button of ["Remove", "Review", "Apply"]) await ui.click(button);
    await ui.closed();
    assertHas(await site.get(`/wlans/${id}`), {
      name: "Flats",
      encryption: "open",
      psks: { length: 0 },
    });
  },
);

as(
  "operator",
  "10,000 APs are searched, sorted and acted on, with few rows drawn",
  async (site, ui) => {
    const { page } = ui;
    const rows = Array.from(
      { length: 10_000 },
      (_, index) => `${serialNumber(index)},Room ${index + 1}`,
    );
    await site.api.send(
      "POST",
      "/access-points/import?inBatches=true",
      `MAC,Name\n${rows.join("\n")}`,
      { contentType: "text/csv" },
    );
    await ui.visit("access-points");
    await ui.sees("10,000 APs");
    await page.locator(".grid").evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
    await ui.sees(/^Room 10000$/);
    assert.ok(await page.locator("tbody tr").count() < 60);

    await (await ui.field("Select Room 10000")).check();
    await ui.fill("Name, MAC, address or model", "room 999");
    await ui.sees("11 of 10,000 APs");
    await ui.click("Name");
    await page.reload();
    assert.equal(await page.locator("tbody a").first().textContent(), "Room 9999");
    await (await ui.field("Select all")).check();
    for (const button of ["Approve", "Review", "Apply"]) await ui.click(button);
    await ui.closed();
    assert.equal((await site.get("/access-points?approval=approved")).items.length, 11);
  },
);

as(
  "operator",
  "APs are dragged, and moved by key, on a plan whose scale is marked",
  async (site, ui) => {
    const { page, click } = ui;
    await site.post("/access-points", { mac: SERIAL, name: "Hall" });
    await ui.visit("floor-plans");
    await click("New floor plan");
    await ui.fill("Name", "Ground");
    await click("Create");
    await ui.closed();
    await click("Upload an image");
    await (await ui.field("Image")).setInputFiles(file("plan.png", png(400, 100)));
    await click("Upload");
    await ui.closed();
    const plan = page.locator(".plan");
    const { width, height } = await plan.boundingBox();
    const at = (x, y) => ({ x: x * width / 400, y: y * height / 100 });
    const stored = async () => (await site.get("/floor-plans")).items[0];
    const untilAt = (x, y) =>
      until(async () => (await stored()).accessPoints.some((ap) => ap.x === x && ap.y === y));

    await page.getByRole("button", { name: "Hall" }).dragTo(plan, { targetPosition: at(100, 20) });
    await untilAt(100, 20);
    await page.locator(".pin").dragTo(plan, { targetPosition: at(300, 60) });
    await untilAt(300, 60);
    await page.locator(".pin").press("ArrowLeft");
    await untilAt(296, 60);
    await click("Mark a distance");
    for (const x of [50, 250]) await plan.click({ position: at(x, 50) });
    await ui.fill("Metres between the two points", "20");
    await click("Save");
    await until(async () => (await stored()).metersPerPixel === 0.1);
  },
);

as(
  "administrator",
  "firmware is uploaded and assigned; settings and tokens take effect; the last node stays on",
  async (site, ui) => {
    const { click, fill, sees } = ui;
    await ui.visit("firmware");
    await click("Upload");
    await (await ui.field("Image")).setInputFiles(
      file("v4.2.7.tar", withMetadata(randomBytes(1_000))),
    );
    await click("Upload");
    await ui.closed();
    await click("Assignments", "link");
    await click("Assign to a profile");
    await fill("APs in each later wave", "3");
    await fill("From", "02:00");
    await fill("To", "04:00");
    await (await ui.field("Sun")).uncheck();
    await click("Assign");
    await sees("Rollout of v4.2.7");
    assertHas((await site.get("/rollouts")).items, [{
      waveSize: 3,
      scope: { compatibility: "cig_wf196" },
      window: { start: "02:00", days: { length: 6 } },
    }]);

    await ui.visit("settings");
    await click("Edit");
    await (await ui.field("Approve automatically")).check();
    await click("Save");
    await until(async () => (await site.get("/settings")).autoApprove);

    await ui.visit("accounts");
    await click("New token");
    await fill("Name", "Dashboard");
    await click("Create");
    const token = await ui.page.locator("dialog pre").textContent();
    assert.equal((await site.request("GET", "/sessions/current", { token })).json.role, "auditor");
    await click("Close");

    await ui.visit("cluster");
    await click("localhost takes APs", "switch");
    const refusal = await site.request("PATCH", "/nodes/localhost", { body: { useForWss: false } });
    await sees(refusal.json.detail);
  },
);

as(
  "auditor",
  "an auditor only reads, an AP's text stays text, and a lost session shows",
  async (site, ui) => {
    const markup = '<img src=/x id="injected">';
    const ap = await site.connect(await site.enrol(), {
      greeting: { capabilities: { model: markup } },
    });
    await report(
      site,
      ap,
      stateAt(1, [], { ssids: [{ ...ssid("5G", [station(1, 1)]), ssid: markup }] }),
    );
    ap.notify("log", { log: markup, severity: 3 });
    await site.flush(ap);
    for (
      const hash of [
        "access-points",
        "clients",
        `access-points/${SERIAL}/timeline?view=log`,
        `access-points/${SERIAL}`,
      ]
    ) {
      await ui.visit(hash);
      await ui.sees(markup);
      assert.equal(await ui.page.locator("#injected, main [type=checkbox]").count(), 0);
    }
    for (const hash of [`access-points/${SERIAL}`, "zones", "firmware", "sync", "cluster"]) {
      await ui.visit(hash);
      assert.equal(await ui.page.locator("main button:enabled").count(), 0, hash);
    }
    await site.delete("/accounts/auditor");
    await ui.page.getByLabel("User name").waitFor();
  },
);

as(
  "operator",
  "history is searched, traced, reverted past a conflict, and verified",
  async (site, ui) => {
    const { click, fill, sees } = ui;
    const ap = await site.adopt();
    const { id } = await site.post("/wlans", { ssid: "<b>Guests", encryption: "open", vlan: 10 });
    await ap.applyNext();
    await site.patch(`/wlans/${id}`, { vlan: 20, hidden: true });
    await ap.applyNext();
    await site.patch(`/wlans/${id}`, { vlan: 30 });
    await ap.applyNext();

    await ui.visit(`access-points/${SERIAL}/why`);
    await fill("Find a value", "hidden-ssid");
    await ui.page.getByText("unit.leds-active").waitFor({ state: "detached" });
    await sees('of WLAN "<b>Guests"');

    await ui.visit("history/events?object=%3Cb%3EGuests");
    await ui.page.locator("tr", { hasText: "vlan and hidden" }).getByRole("button", {
      name: "Revert…",
    }).click();
    await sees("1 conflict with later changes");
    await sees("Settle the conflicts");
    await click("Keep later changes");
    await click("Apply");
    await ui.closed();
    assertHas(await site.get(`/wlans/${id}`), { vlan: 30, hidden: false });
    await sees('operator changed hidden of WLAN "<b>Guests"');

    await ui.page.locator("tr", { hasText: "created WLAN" }).getByRole("link").first().click();
    await ui.choose("List", "WLANs");
    await ui.page.getByRole("cell", { name: "10", exact: true }).waitFor();

    await ui.visit("history/integrity");
    await click("Verify the log");
    await click("Verify");
    await sees("as they were signed");
  },
);

test.run();
