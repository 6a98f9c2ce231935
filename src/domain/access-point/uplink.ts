// How an AP that runs somebody else's configuration reaches the network. Ours is untagged DHCP on
// the WAN port, and the AP has no rollback, so replacing anything else would strand it.
import { z } from "zod";
import { type Fields, label, record, records, within } from "../shared/reported.ts";

/** A management interface that our configuration would not keep. */
export const Uplink = z.object({
  kind: z.enum(["tagged", "static", "broadband", "wireless", "unreadable"]),
  vlan: z.int().nullable(),
});
export type Uplink = z.infer<typeof Uplink>;

/** An upstream interface that has an address of the AP's own. */
interface Addressed {
  vlan: number | null;
  isStatic: boolean;
}

const BACKHAUL_MODES = ["sta", "wds-sta", "wds-repeater", "mesh"];

function vlanId(value: unknown): number | null {
  const id = within(value, 1, 4095);
  return id && Math.trunc(id);
}

/** Null if one of them is untagged DHCP, as it often is beside WLANs' VLANs that take a lease. */
function uplinkAmong(addressed: Addressed[]): Uplink | null {
  if (addressed.some(({ vlan, isStatic }) => vlan === null && !isStatic)) return null;
  const main = addressed.find(({ vlan }) => vlan === null) ?? addressed[0];
  return main ? { kind: main.isStatic ? "static" : "tagged", vlan: main.vlan } : null;
}

function upstreamIn(config: Fields): Fields[] {
  return records(config.interfaces).filter(({ role }) => role !== "downstream");
}

function addressedIn(upstream: Fields[]): Addressed[] {
  return upstream.flatMap(({ ipv4, ipv6, vlan, ethernet }) => {
    const addressing = [ipv4, ipv6].map((family) => record(family).addressing)
      .find((way) => way === "dynamic" || way === "static");
    const wanPorts = records(ethernet).filter((ports) =>
      [ports["select-ports"]].flat().some((name) => /^(WAN|\*)/.test(label(name) ?? ""))
    );
    const isNative = wanPorts.some((ports) => ports["vlan-tag"] === "un-tagged");
    const tag = isNative ? null : vlanId(record(vlan).id);
    return addressing ? { vlan: tag, isStatic: addressing === "static" } : [];
  });
}

function configuredUplink(config: Fields): Uplink | null {
  const upstream = upstreamIn(config);
  if (upstream.some((one) => label(record(one["broad-band"]).protocol))) {
    return { kind: "broadband", vlan: null };
  }
  const modes = upstream.flatMap(({ ssids }) => records(ssids)).map((ssid) => ssid["bss-mode"]);
  if (BACKHAUL_MODES.some((mode) => modes.includes(mode))) return { kind: "wireless", vlan: null };
  // An address inside a tunnel is no way to the tunnel's own peer.
  return uplinkAmong(addressedIn(upstream.filter(({ tunnel }) => !tunnel)));
}

/** A report names an upstream interface by its place and its VLAN, such as up0v100. */
function addressedInReport(state: unknown): Addressed[] {
  return records(record(state).interfaces).flatMap(({ name, ipv4 }) => {
    const [, vlan] = /^up\d+v(\d+)$/.exec(label(name) ?? "") ?? [];
    const { addresses, leasetime } = record(ipv4);
    const hasAddress = vlan !== undefined && Array.isArray(addresses) && addresses.length > 0;
    return hasAddress ? { vlan: vlanId(vlan), isStatic: !leasetime } : [];
  });
}

export interface UplinkEvidence {
  /** The gateway's copy of the AP's configuration, and whether the AP is known to run it. */
  config: Fields;
  confirmed: boolean;
  /** The AP's last state report, if there is one. */
  state: unknown;
  /** What was found the last time. */
  before: Uplink | null;
}

/** Null if nothing shows that our configuration would cut the AP off. */
export function findUplink({ config, confirmed, state, before }: UplinkEvidence): Uplink | null {
  const configured = configuredUplink(config);
  if (configured) return configured;
  const reported = addressedInReport(state);
  if (!confirmed) {
    if (reported.length > 0) return uplinkAmong(reported);
    return before?.kind === "unreadable" ? null : before;
  }
  // Untagged DHCP may be configured and get no lease. A report shows that only of a plain
  // interface: older firmware leaves out the addresses of one that has IPv6 too.
  const isShown = upstreamIn(config).some(({ vlan, ipv4, ipv6 }) => ipv4 && !vlan && !ipv6);
  return isShown && reported.every(({ vlan }) => vlan !== null) ? uplinkAmong(reported) : null;
}

/** What follows "its management interface". */
export function uplinkInWords({ kind, vlan }: Uplink): string {
  switch (kind) {
    case "tagged":
      return `is on VLAN ${vlan}`;
    case "static":
      return `has a static address${vlan === null ? "" : ` on VLAN ${vlan}`}`;
    case "broadband":
      return "uses PPPoE or a mobile network";
    case "wireless":
      return "may depend on a mesh or another wireless link";
    case "unreadable":
      return "is unknown, since the gateway fails to give its configuration";
  }
}

export function whyUplinkHolds(uplink: Uplink): string {
  return `Held back: its management interface ${uplinkInWords(uplink)}. ` +
    "A push would replace it with untagged DHCP, which could cut the AP off";
}
