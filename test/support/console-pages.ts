const AP = "access-points/02a1ed000001";
const tabs = (page, names) => names.split(" ").map((name) => `${page}/${name}`);

/** The address of every page and tab, on the demo's fleet. */
export async function everyPage(site) {
  const first = async (route) => (await site.get(route)).items[0];
  const now = new Date().toISOString();
  return [
    "",
    "access-points",
    ...tabs("access-points/add", "scan list logins dhcp"),
    ...tabs(
      AP,
      "summary radios pings clients configuration why scans timeline timeline?view=live diagnosis",
    ),
    "access-points/02a1ed000008/pings",
    "clients",
    `clients/06:c1:00:00:00:01?at=${now}`,
    "floor-plans",
    ...tabs("notices", "open cleared channels"),
    ...tabs("reports", "figures networks"),
    ...tabs("history", `events past?at=${now} compare?from=2020-01-01 refusals integrity`),
    "wlans",
    `wlans/${(await first("/wlans")).id}`,
    "profiles",
    "zones",
    `zones/${(await first("/zones")).id}`,
    ...tabs("rooms", "rooms accounts"),
    ...tabs("firmware", "library catalogue assignments rollouts"),
    "sync",
    "install",
    "install/02a1ed000001",
    "cluster",
    "gateways",
    "certificates",
    "accounts",
    ...tabs("settings", "general doctor"),
    "feed",
    "api",
  ];
}
