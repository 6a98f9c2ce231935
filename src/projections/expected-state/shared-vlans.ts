// When the last client leaves a VLAN that a key or RADIUS gave it, the firmware takes that VLAN off
// the WAN port, whoever else uses it. The agent puts it back.
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import { quoted } from "../../domain/shared/text.ts";
import type { InterfaceConfig, SsidConfig } from "../ucentral/config.ts";
import type { Unit } from "../ucentral/unit.ts";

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

function whoIsCutOff(interfaces: InterfaceConfig[], release: Release | null): string[] {
  const assigning = interfaces.flatMap(({ ssids = [] }) => ssids)
    .filter((ssid) => ssid.radius || keyVlans(ssid).length > 0);
  const shared = interfaces.flatMap(({ ethernet, vlan, ssids = [] }) => {
    if (!ethernet || !vlan) return [];
    const keyed = assigning.find((ssid) => keyVlans(ssid).includes(vlan.id));
    const cause = keyed ?? assigning.find(({ radius }) => radius);
    if (!cause) return [];
    const assigner = keyed ? "a key of" : "RADIUS for";
    const gives = keyed ? "gives" : "may give";
    return `${quoted(ssids[0]!.name)} is in VLAN ${vlan.id}, which ${assigner} ${
      quoted(cause.name)
    } ${gives} too`;
  });
  const onSeveralRadios = assigning.flatMap((ssid) => ssid["wifi-bands"]).length > 1;
  return onSeveralRadios && release && !isAtLeast(release, COUNTS_USERS)
    ? [
      ...shared,
      "On this firmware, clients on two radios that are given one VLAN are also at risk",
    ]
    : shared;
}

/** Why one client's leaving can cut others off, on an AP with no agent to restore VLANs; or null. */
export function whyVlanIsAtRisk(interfaces: InterfaceConfig[], unit: Unit): string | null {
  const victims = removesVlans(unit) ? whoIsCutOff(interfaces, unit.release) : [];
  if (victims.length === 0) return null;
  return [
    "Without the agent, a VLAN loses all service when the last client that was given it leaves, until the AP reboots",
    ...victims,
    "Run the agent, or keep these VLANs apart",
  ].join(". ");
}
