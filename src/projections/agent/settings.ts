// What the controller decides for the agent on an AP.
import { familyOf } from "../../domain/addresses.ts";
import { sha256 } from "../../domain/fingerprint.ts";
import { currentLookups } from "../current-lookups.ts";
import { monitoringOf } from "../expected-state/monitoring.ts";
import { isDirect } from "../gateways/standing.ts";
import type { Models } from "../models.ts";

/** As netifd names them. */
const TUNNEL_DEVICES = { IPv4: "gre4t-gre", IPv6: "gre6t-greip6" };

export interface AgentSettings {
  tunnels: string[];
  testTunnel: string | null;
  testVlan: number | null;
  targets: string[];
  underlay: boolean;
  /** The second of the minute at which it pings. */
  pingOffset: number;
  /** For each WLAN, its authentication servers as `host/port`, with commas. */
  radius: string[];
}

export function wantsAgent(models: Models, serial: string): boolean {
  const { network } = models;
  const listed = network.accessPoints.get(serial);
  return listed !== undefined && isDirect(models, serial) &&
    network.profiles.get(listed.profileId)!.agent;
}

/** A maker's MACs often come in steps of 4 to 16, which would crowd a few seconds. */
export function pingOffsetOf(serial: string): number {
  return parseInt(sha256(serial).slice(0, 8), 16) % 60;
}

export function agentSettings(models: Models, serial: string): AgentSettings {
  const { network } = models;
  const [listed, lookups] = [network.accessPoints.get(serial)!, currentLookups(models)];
  const { testVlanId, pings } = monitoringOf(network, listed, lookups);
  const wlans = lookups.wlansInProfile(listed.profileId);
  const tunnelled = wlans.flatMap(({ greGateway, vlan }) =>
    greGateway ? [{ vlan, device: TUNNEL_DEVICES[familyOf(listed.greEndpoint ?? greGateway)] }] : []
  );
  const tunnels = [...new Set(tunnelled.map(({ device }) => device))].sort();
  const carrier = tunnelled.find(({ vlan }) => vlan === testVlanId)?.device ?? tunnels[0];
  const radius = wlans.flatMap(({ radius }) =>
    radius
      ? [radius.authentication, radius.secondaryAuthentication]
        .flatMap((server) => server ? `${server.host}/${server.port}` : []).join(",")
      : []
  );
  return {
    tunnels,
    testTunnel: testVlanId === null ? null : carrier!,
    testVlan: testVlanId,
    targets: pings.targets,
    underlay: pings.underlay,
    pingOffset: pingOffsetOf(serial),
    radius: [...new Set(radius)].sort(),
  };
}
