import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { findProgram, ROOT } from "./harness.ts";

export const PHONE = { width: 390, height: 844 };
export const DESKTOP = { width: 1440, height: 900 };
const AXE = readFileSync(join(ROOT, "node_modules/axe-core/axe.min.js"), "utf8");

/** Debian's Chromium on a controller's console. `errors` is what the page logged or threw. */
export async function openConsole(site, { args = [] } = {}) {
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    // Chromium's own background requests get no address to go to.
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
      ...args,
    ],
  });
  const page = await browser.newPage({ viewport: DESKTOP });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => {
    // Before the sign-in there is no session.
    if (message.type() === "error" && !/status of 401/.test(message.text())) {
      errors.push(`${message.text()} ${message.location().url}`);
    }
  });
  /** An open dialog is all that can be reached. */
  const front = async () => await page.locator("dialog").count() ? page.locator("dialog") : page;
  const field = async (label) => (await front()).getByLabel(label, { exact: true }).first();
  const click = async (name, role = "button") =>
    (await front()).getByRole(role, { name, exact: true }).first().click();
  const fill = async (label, text) => (await field(label)).fill(text);
  await page.goto(site.url);
  return {
    ...{ page, errors, click, fill, field },
    choose: async (label, option) => (await field(label)).selectOption({ label: option }),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    closed: () => page.locator("dialog").waitFor({ state: "detached" }),
    async signIn({ username, password }) {
      await fill("User name", username);
      await fill("Password", password);
      await click("Sign in");
    },
    async visit(hash) {
      await page.goto(`${site.url}/#/${hash}`);
      await page.locator("main h1").waitFor();
      // One load may start another.
      for (let calm = 0; calm < 3;) {
        await page.waitForTimeout(40);
        calm = await page.locator("[aria-busy]").count() ? 0 : calm + 1;
      }
    },
    /** Serious and critical findings of axe. */
    async findings() {
      if (!await page.evaluate("!!window.axe")) await page.evaluate(AXE);
      const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
      return violations.filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)}`);
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}
