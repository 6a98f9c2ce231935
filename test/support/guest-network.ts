// The far side of an AP's tunnel. A veth stands in for GRE and for the VLAN inside it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { findProgram, until } from "./harness.ts";
import { emptyNetwork, ip } from "./network.ts";
import { output } from "./processes.ts";

export const GUEST_NEEDS = ["dnsmasq", "nft"];
export const TEST_VLAN = 1101;
export const VLAN_DEVICE = `gre4t-gre.${TEST_VLAN}`;
export const ROUTER = "192.168.50.1";
/** Reached only through the router. The second is `portal.test`. */
export const SERVERS = ["203.0.113.1", "203.0.113.2"];

export async function runIn(network, ...lines) {
  for (const line of lines) await output(network.inside(...ip(line)));
}

/** Replaces the rules for what comes in. Without `network`, in the test's own. */
export function filter(network, ...rules) {
  const input = `flush ruleset
    table inet test { chain input { type filter hook input priority 0\n${rules.join("\n")}\n}\n}`;
  const command = [findProgram("nft"), "-f", "-"];
  return output(network ? network.inside(...command) : command, { input });
}

export async function guestNetwork(ap) {
  await using owned = new AsyncDisposableStack();
  const far = owned.use(await emptyNetwork());
  await runIn(
    ap.network,
    `link add gre4t-gre type veth peer name untagged netns ${far.pid}`,
    `link add ${VLAN_DEVICE} type veth peer name guests netns ${far.pid}`,
    "link set gre4t-gre up",
    `link set ${VLAN_DEVICE} up`,
  );
  await runIn(
    far,
    `address add ${ROUTER}/24 dev guests`,
    ...SERVERS.map((address) => `address add ${address}/32 dev lo`),
    ...["lo", "guests", "untagged"].map((name) => `link set ${name} up`),
  );
  // Else it would answer ARP for the servers, and a wrong route would go unnoticed.
  await output(far.inside("sh", "-c", "echo 1 >/proc/sys/net/ipv4/conf/guests/arp_ignore"));
  const [program, ...args] = far.inside(
    findProgram("dnsmasq"),
    ...["--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts", "--no-ping"],
    ...["--leasefile-ro", "--log-queries", "--local=/test/", "--interface=guests"],
    "--dhcp-range=192.168.50.77,192.168.50.77,1h",
    `--host-record=portal.test,${SERVERS[1]}`,
  );
  const dnsmasq = spawn(program, args);
  let log = "";
  dnsmasq.stderr.on("data", (chunk) => log += chunk);
  owned.defer(async () => {
    dnsmasq.kill();
    await once(dnsmasq, "close");
  });
  await until(() => log.includes("IP range"));
  return Object.assign(owned.move(), {
    inside: far.inside,
    logged: (pattern) => log.split("\n").filter((line) => pattern.test(line)).length,
  });
}
