import { familyOf } from "../../domain/shared/addresses.ts";
import { sortedBy } from "../../domain/shared/decider.ts";
import { RADIUS_ROLES } from "../../domain/network/model.ts";
import type { InterfaceConfig, SsidConfig } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import type { Intent } from "./intent.ts";
import { renderSsids, type SsidContext } from "./ssids.ts";
import { knowsTunnelMtu } from "./tunnels.ts";
import { ETHERNET_MTU } from "../../domain/network/kinds/zone.ts";

const UPLINK = [{ "select-ports": ["WAN*"] }];

/** Where a WLAN's traffic goes. WLANs that agree share one interface: APs refuse a second. */
interface Bridge {
  peer: string | null;
  vlan: number | null;
  ssids: SsidConfig[];
}

function renderBridge({ peer, vlan, ssids }: Bridge, mtu: number | null): InterfaceConfig {
  const proto = peer && familyOf(peer) === "IPv6" ? "gre6" : "gre";
  return {
    name: [peer && proto.toUpperCase(), vlan && `VLAN${vlan}`].filter(Boolean).join("-"),
    role: "upstream",
    ...peer ? { tunnel: { proto, "peer-address": peer, ...mtu && { mtu } } } : { ethernet: UPLINK },
    ...vlan && { vlan: { id: vlan } },
    ...ssids.length > 0 && { ssids },
  };
}

/** In the order of a first push: the management interface, the local VLANs, then the tunnels. */
export function renderInterfaces(
  { accessPoint: { greEndpoint }, zone, wlans }: Intent,
  context: SsidContext & { uplinkMtu: number },
  explanation: Explanation,
): InterfaceConfig[] {
  const untagged: SsidConfig[] = [];
  const bridges = new Map<string, Bridge>();
  for (const wlan of wlans) {
    const { greGateway, vlan } = wlan;
    const ssids = renderSsids(wlan, context, explanation);
    const peer = greGateway && explanation.choose(
      `gre.${familyOf(greEndpoint ?? greGateway)}`,
      { "access-point": greEndpoint, wlan: greGateway },
    );
    if (!peer && !vlan) untagged.push(...ssids);
    // A tunnel stays up with the radios off, since client-experience pings go through it.
    else if (peer || ssids.length > 0) {
      const key = `${peer ? familyOf(peer) : ""} ${String(vlan ?? 0).padStart(4, "0")}`;
      bridges.set(key, { peer, vlan, ssids: [...bridges.get(key)?.ssids ?? [], ...ssids] });
    }
  }

  const others = sortedBy(bridges, ([key]) => key)
    .map(([, bridge]) =>
      renderBridge(bridge, knowsTunnelMtu(context.release) ? zone.greMtu : null)
    );
  if (others.some(({ tunnel }) => tunnel)) explanation.choose("greMtu", { zone: zone.greMtu });
  else if (greEndpoint) {
    explanation.note("The GRE endpoint is not used: none of the AP's WLANs has a GRE gateway");
  }
  const needsIpv6 = [
    ...others.map(({ tunnel }) => tunnel?.["peer-address"]),
    ...wlans.flatMap(({ radius }) => RADIUS_ROLES.map((role) => radius?.[role]?.host)),
    ...zone.ntpServers,
  ].some((host) => host && familyOf(host) === "IPv6");
  return [{
    name: "WAN",
    role: "upstream",
    ethernet: UPLINK,
    services: ["ssh", "lldp"],
    ipv4: { addressing: "dynamic" },
    ...needsIpv6 && { ipv6: { addressing: "dynamic" } },
    ...context.uplinkMtu !== ETHERNET_MTU && { mtu: context.uplinkMtu },
    ...untagged.length > 0 && { ssids: untagged },
  }, ...others];
}
