import { text } from "node:stream/consumers";
import { ApiClient } from "../../src/cli/api-client.ts";

export const PSK = "a secret passphrase";
export const PASSWORD = "a long enough password";
export const GUESTS = { ssid: "Guests", encryption: "wpa2", psk: PSK };

export const history = async (site, query = {}) => (await site.api.list("/history", query)).items;
export const sentences = async (site, query) =>
  (await history(site, { order: "asc", ...query })).map(({ sentence }) => sentence);
export const lastChange = async (site) =>
  (await site.get("/history?category=network&limit=1")).items[0].change;
export const exported = async (site) => text(await site.api.open("GET", "/audit/export"));
export const instant = (site) => new Date(site.clock.now()).toISOString();

/** A new account, signed in. */
export async function signedIn(site, username, role) {
  await site.post("/accounts", { username, role, password: PASSWORD });
  const { token } = await site.post("/sessions", { username, password: PASSWORD });
  return new ApiClient({ url: site.url, token });
}
