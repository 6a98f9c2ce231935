// When the last client leaves a VLAN that a key or RADIUS gave it, the firmware takes that VLAN off
// the WAN port, whoever else uses it. The agent puts it back.
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import { quoted } from "../../domain/text.ts";
import type { InterfaceConfig, SsidConfig } from "./config.ts";
import type { Unit } from "./intent.ts";

const REMOVES_VLANS: Release = [4, 1, 0];

/** Before this, a VLAN goes when one radio's last client leaves it, despite another radio's. */
const COUNTS_USERS: Release = [4, 1, 1];

function keyVlans(ssid: SsidConfig): number[] {
  return ssid["multi-psk"]?.flatMap((key) => key["vlan-id"] ?? []) ?? [];
}

/** The firmware leaves the VLANs of a switch chip alone. */
function removesVlans({ release, capabilities: { wanPorts = [] } }: Unit): boolean {
  return (!release || isAtLeast(release, REMOVES_VLANS)) &&
    !wanPorts.some((port) => port.includes(":"));
}

function whoIsCutOff(interfaces: InterfaceConfig[], release: Release | null): string | null {
  const assigning = interfaces.flatMap(({ ssids = [] }) => ssids)
    .filter((ssid) => ssid.radius || keyVlans(ssid).length > 0);
  const by = (ssid: SsidConfig): string =>
    `${ssid.radius ? "RADIUS" : "a key"} on SSID ${quoted(ssid.name)}`;
  for (const { ethernet, vlan } of interfaces) {
    if (!ethernet || !vlan) continue;
    const cause = assigning.find((ssid) => keyVlans(ssid).includes(vlan.id)) ??
      assigning.find(({ radius }) => radius);
    if (!cause) continue;
    return `every client on VLAN ${vlan.id} loses service when the last one leaves that ${
      by(cause)
    } put there`;
  }
  const onSeveralRadios = assigning.flatMap((ssid) => ssid["wifi-bands"]).length > 1;
  return onSeveralRadios && release && !isAtLeast(release, COUNTS_USERS)
    ? `clients that ${by(assigning[0]!)} put in a VLAN lose service when another of them leaves`
    : null;
}

/** Why one client's leaving can cut others off, on an AP with no agent to restore VLANs; or null. */
export function whyVlanIsAtRisk(interfaces: InterfaceConfig[], unit: Unit): string | null {
  const victims = removesVlans(unit) && whoIsCutOff(interfaces, unit.release);
  return victims
    ? `Without the agent, ${victims}, until the AP reboots. Run the agent, or keep such VLANs apart`
    : null;
}
