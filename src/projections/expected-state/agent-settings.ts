// What the controller decides for the agent on an AP.
import { familyOf } from "../../domain/shared/addresses.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { currentLookups } from "../models/current-lookups.ts";
import { zoneOf } from "./intent.ts";
import { monitoringOf } from "./monitoring.ts";
import { TUNNELS } from "./tunnels.ts";
import type { Models } from "../models/models.ts";

const TUNNEL_DEVICES = { IPv4: TUNNELS.gre.device, IPv6: TUNNELS.gre6.device };

export interface AgentSettings {
  tunnels: string[];
  testTunnel: string | null;
  testVlan: number | null;
  /** The largest packet that clients may send there. */
  testMtu: number;
  targets: string[];
  underlay: boolean;
  /** The second of the minute at which it pings. */
  pingOffset: number;
  /** For each WLAN, its authentication servers as `host/port`, with commas. */
  radius: string[];
}

/** A maker's MACs often come in steps of 4 to 16, which would crowd a few seconds. */
export function pingOffsetOf(serial: string): number {
  return parseInt(sha256(serial).slice(0, 8), 16) % 60;
}

export function agentSettings(models: Models, serial: string): AgentSettings {
  const { network } = models;
  const listed = network.accessPoints.get(serial)!;
  const lookups = currentLookups(models);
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
    testMtu: zoneOf(network, listed).greMtu,
    targets: pings.targets,
    underlay: pings.underlay,
    pingOffset: pingOffsetOf(serial),
    radius: [...new Set(radius)].sort(),
  };
}
