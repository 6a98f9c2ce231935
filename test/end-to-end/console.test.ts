import { chromium } from "playwright-core";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { enroll } from "../../src/simulator/est-client.ts";
import { assert, findProgram, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("the console");

function inBrowser(title, body) {
  test.needing("chromium")(title, async () => {
    await using site = await startSite({ clock: systemClock });
    const browser = await chromium.launch({
      executablePath: findProgram("chromium"),
      // Chromium's own background requests get no address to go to.
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
    });
    try {
      const page = await browser.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => {
        // The browser also reports each refusal that a test provokes.
        if (message.type() === "error" && !/status of 40[01]/.test(message.text())) {
          errors.push(message.text());
        }
      });
      const click = (name, role = "button") => page.getByRole(role, { name, exact: true }).click();
      const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
      const sees = (text) => page.getByText(text).first().waitFor();
      const signIn = async ({ username, password }) => {
        await fill("User name", username);
        await fill("Password", password);
        await click("Sign in");
      };
      await page.goto(site.url);
      await body({ site, page, click, fill, sees, signIn });
      assert.deepEqual(errors, []);
    } finally {
      await browser.close();
    }
  });
}

inBrowser("an operator goes from the first sign-in to a broadcast WLAN", async (tools) => {
  const { site, page, click, fill, sees, signIn } = tools;
  await signIn({ username: "admin", password: "wrong" });
  await sees("The user name or password is wrong");
  await signIn(site.controller.firstLogin);
  await sees("No access points yet");

  await click("Add access point");
  await fill("MAC address", "90-3C-B3");
  await click("Add");
  await sees("must be a MAC address");
  await fill("MAC address", "90-3C-B3-BB-00-01");
  await click("Add");
  const token = await page.locator("dd").first().textContent();
  await click("Close");
  const ap = await site.connect(await enroll(site.gateway, SERIAL, token));
  await page.getByRole("cell", { name: /^Online/ }).waitFor();
  await click("Approve");
  await ap.applyNext();
  await sees("All radios are off");
  await click("5 GHz");
  await ap.applyNext();

  await click("WLANs", "link");
  await click("New WLAN");
  await fill("SSID", "Lobby");
  await fill("Passphrase", "short");
  await fill("VLAN", "20");
  await page.getByLabel("2.4 GHz").uncheck();
  await click("Save");
  await sees("must be 8 to 63 printable");
  await fill("Passphrase", "long enough");
  await click("Save");
  const { vlan, ssids: [ssid] } = (await ap.applyNext()).params.config.interfaces[1];
  assert.deepEqual([vlan.id, ssid.name, ssid.encryption.key], [20, "Lobby", "long enough"]);
  assert.deepEqual((await site.get("/wlans")).items[0].bands, ["5G"]);

  await click("Edit");
  await fill("SSID", "Atrium");
  await site.patch(`/wlans/${(await site.get("/wlans")).items[0].id}`, { vlan: 30 });
  await ap.applyNext();
  await click("Save");
  const [renamed] = ssidsOf(await ap.applyNext());
  assert.equal((await site.get("/wlans")).items[0].vlan, 30, "a change made meanwhile stays");
  assert.deepEqual([renamed.name, renamed.encryption.key], ["Atrium", "long enough"]);

  await click("Settings", "link");
  await click("Approve automatically");
  await page.getByRole("button", { name: "Approve automatically", pressed: true }).waitFor();
  await click("Refusals", "link");
  await sees("Wrong password");
  await click("Access points", "link");
  await page.reload();
  await sees("Applied");
  ap.socket.terminate();
  await sees("The connection was lost");
  await click("Sign out");
  await page.getByLabel("User name").waitFor();
});

inBrowser(
  "an auditor only reads, an AP's text stays text, and a lost session shows",
  async (tools) => {
    const { site, page, sees, signIn } = tools;
    const login = { username: "auditor", password: "a long enough password" };
    await site.post("/accounts", { ...login, role: "auditor" });
    const model = '<img src="/x" id="injected">';
    await site.connect(await site.enrol(), { greeting: { capabilities: { model } } });
    await signIn(login);
    await sees(model);
    assert.equal(await page.locator("#injected, main button:enabled").count(), 0);
    await site.delete("/accounts/auditor");
    await page.getByLabel("User name").waitFor();
  },
);

test.run();
