// What a GRE tunnel needs beyond the firmware's schema, and how large a packet it can carry.
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import type { InterfaceConfig, UciCommand } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import type { Unit } from "../ucentral/unit.ts";
import { bridgeName } from "../ucentral/sections.ts";
import { ETHERNET_MTU, type Zone } from "../../domain/network/kinds/zone.ts";

/** The UCI section and the device of each kind of tunnel, and the bytes that it adds to a packet. */
export const TUNNELS = {
  gre: { section: "gre", device: "gre4t-gre", overhead: 38 },
  gre6: { section: "greip6", device: "gre6t-greip6", overhead: 58 },
};

const VLAN_TAG_BYTES = 4;
const LONGEST_DEVICE_NAME = 14;

/** A port of a switch chip, such as `eth0:5`, has no MTU of its own. */
function canSetUplinkMtu({ capabilities: { wanPorts = [] } }: Unit): boolean {
  return wanPorts.length > 0 && wanPorts.every((port) => /^[\w-]+$/.test(port));
}

export function chooseUplinkMtu({ uplinkMtu }: Zone, unit: Unit, explanation: Explanation): number {
  explanation.choose("uplinkMtu", { zone: uplinkMtu });
  if (canSetUplinkMtu(unit) || uplinkMtu === ETHERNET_MTU) return uplinkMtu;
  const reason =
    `The WAN port keeps an MTU of ${ETHERNET_MTU}: the AP names no device to set it on`;
  explanation.lower("uplinkMtu", ETHERNET_MTU, reason);
  return ETHERNET_MTU;
}

function section(name: string, type: string, options: object): UciCommand[] {
  const settings = Object.entries(options)
    .map(([option, value]): UciCommand => ["set", `network.${name}.${option}`, String(value)]);
  return [["set", `network.${name}`, type], ...settings];
}

/** An interface's `mtu` is refused unless the bridge and the ports under it have it too. */
export function uplinkCommands(mtu: number, { capabilities }: Unit): UciCommand[] {
  if (mtu === ETHERNET_MTU) return [];
  const ports = capabilities.wanPorts ?? [];
  return [
    ["set", "network.up.mtu", String(mtu)],
    ...ports.flatMap((name, index) => section(`wan_port${index}`, "device", { name, mtu })),
  ];
}

/**
 * From VLAN 10, the firmware's name for a VLAN inside GRE6 is too long for a device. The bridge
 * then has no port, and every radio with an SSID on it fails to start.
 */
function shortNamedVlan(bridge: InterfaceConfig, index: number): UciCommand[] {
  const { tunnel, vlan } = bridge;
  const ifname = TUNNELS.gre6.device;
  if (tunnel?.proto !== "gre6" || !vlan) return [];
  if (`${ifname}.${vlan.id}`.length <= LONGEST_DEVICE_NAME) return [];
  const name = `gre6v${vlan.id}`;
  return [
    ...section(name, "device", { name, type: "8021q", ifname, vid: vlan.id }),
    ...section(`${name}_bridge`, "device", {
      name: bridgeName(bridge, index),
      type: "bridge",
      ports: name,
    }),
    ["set", `network.gretun6_${vlan.id}.ifname`, name],
  ];
}

export function knowsTunnelMtu(release: Release | null): boolean {
  return release !== null && isAtLeast(release, [4, 1, 0]);
}

/** Even where the firmware knows a tunnel's `mtu`, it gives that of GRE6 to the IPv4 tunnel. */
export function tunnelCommands(interfaces: InterfaceConfig[], greMtu: number): UciCommand[] {
  const mtus = Object.entries(TUNNELS)
    .filter(([proto]) => interfaces.some(({ tunnel }) => tunnel?.proto === proto))
    .map(([, { section }]): UciCommand => ["set", `network.${section}.mtu`, String(greMtu)]);
  return [...mtus, ...interfaces.flatMap(shortNamedVlan)];
}

/**
 * Why a tunnel loses clients' largest packets, or null. Linux never fragments GRE6. It fragments
 * untagged GRE only if the client's packet allows that, which TCP's do not, or the agent insists.
 */
export function whyPacketsAreLost(
  interfaces: InterfaceConfig[],
  { greMtu }: Zone,
  unit: Unit,
  agentInsists: boolean,
): string | null {
  const uplinkMtu = interfaces[0]?.mtu ?? ETHERNET_MTU;
  const [worst] = interfaces.flatMap(({ tunnel, vlan, ssids }) => {
    if (!tunnel || !ssids || (tunnel.proto === "gre" && (vlan || agentInsists))) return [];
    const overhead = TUNNELS[tunnel.proto].overhead + (vlan ? VLAN_TAG_BYTES : 0);
    return uplinkMtu - overhead < greMtu ? { isIpv6: tunnel.proto === "gre6", overhead } : [];
  }).sort((a, b) => b.overhead - a.overhead);
  if (!worst) return null;
  const most = uplinkMtu - worst.overhead;
  const remedies = [
    !worst.isIpv6 && "the agent; a VLAN inside the tunnel",
    canSetUplinkMtu(unit) &&
    `an uplinkMtu of ${greMtu + worst.overhead}, with jumbo frames on the switches`,
    `a greMtu of ${most}, with the gateway clamping TCP to it`,
  ];
  const tunnel = worst.isIpv6 ? "GRE over IPv6" : "Without the agent, untagged GRE";
  return `${tunnel} drops clients' packets of over ${most} bytes, so uploads stall. ` +
    `Any of these mends it: ${remedies.filter(Boolean).join("; ")}`;
}
