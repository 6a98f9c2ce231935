import { readFileSync } from "node:fs";
import { systemClock } from "../../src/adapters/system/clock.ts";
import { openConsole } from "../support/browser.ts";
import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { LOGIN, startOwgw } from "../support/owgw/stand-in.ts";
import { startSite } from "../support/site.ts";

const test = suite("gateways in the console");

test.needing("chromium")(
  "a gateway is registered, compared and enabled, and an AP moved",
  async () => {
    await using owgw = await startOwgw();
    const device = owgw.add(SERIAL);
    await using site = await startSite({ clock: systemClock });
    await using ui = await openConsole(site);
    const { click, sees, page } = ui;
    const fill = async (fields) => {
      for (const [label, text] of Object.entries(fields)) await ui.fill(label, text);
    };
    await ui.signIn(site.controller.firstLogin);
    await sees("Access points online");
    await ui.visit("gateways");
    await click("Register a gateway");
    await fill({
      "Name": "TIP",
      "URL of its security service": owgw.url,
      "User": LOGIN.username,
      "Password": LOGIN.password,
      "Kafka brokers": "127.0.0.1:1",
      "Its CA, in PEM": owgw.ca,
    });
    await click("Register");
    await sees("1 of 1");
    await sees("no broker answers");
    await site.post(`/access-points/${SERIAL}/approve`);
    await click("Generate diff");
    await sees("interfaces[WAN].ssids[Theirs]");
    assert.deepEqual([await ui.findings(), owgw.writes()], [[], []]);
    await click("Enable sync");
    await click("Enable sync");
    await site.untilShown({ configStatus: "applied" });

    await click("Edit");
    await fill({ "Kafka brokers": "" });
    await click("Save");
    await page.getByText("no broker answers").waitFor({ state: "detached" });
    assert.equal((await site.get("/gateways")).items[0].kafka, null);

    device.answers.script = () => ({ error: 1, result: "The AP cannot reach us" });
    await ui.visit(`access-points/${SERIAL}`);
    await click("Move to direct management");
    await click("Move");
    await sees("The AP cannot reach us");

    await ui.visit("gateways");
    await click("Cloud-init file");
    await fill({
      "Name that APs dial": "owgw.example.com",
      "Address": "192.0.2.5/24",
      "Router": "192.0.2.1",
      "SSH public key": `ssh-ed25519 AAAA${"A".repeat(64)}\n`,
    });
    await click("Make the file");
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.getByText("Save user-data").click(),
    ]);
    assert.match(readFileSync(await saved.path(), "utf8"), /^#cloud-config\n[^]*192\.0\.2\.5\/24/);
    assert.deepEqual(ui.errors, []);
  },
);

test.run();
