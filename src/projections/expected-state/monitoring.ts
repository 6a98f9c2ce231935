import { z } from "zod";
import type { Lookups } from "../../domain/network/lookups.ts";
import type { AccessPoint } from "../../domain/network/model.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import { quoted } from "../../domain/shared/text.ts";
import { zoneOf } from "./intent.ts";

/** Each AP takes a DHCP lease on the test VLAN, and a ballroom's worth would empty its pool. */
export const MAX_MONITORED_APS_PER_ROOM = 24;

const Prerequisite = z.enum(["zone", "room", "account", "vlan", "room-size", "gre"]);

export const Monitoring = z.object({
  testVlanId: z.int().nullable().describe("The VLAN for client-experience pings"),
  unmetPrerequisites: z.array(z.object({ prerequisite: Prerequisite, reason: z.string() }))
    .describe("Why `testVlanId` is null"),
  pings: z.object({
    clientExperience: z.boolean(),
    underlay: z.boolean(),
    targets: z.array(z.string()),
  }),
});
export type Monitoring = z.infer<typeof Monitoring>;

type Unmet = Partial<Record<z.infer<typeof Prerequisite>, string>>;

/** The lowest VLAN in GRE among a room's accounts, so that every AP there takes the same one. */
function roomVlan(name: string, id: string, lookups: Lookups, unmet: Unmet): number | null {
  const room = `Room ${quoted(name)}`;
  const accounts = lookups.accountsOfRoom(id);
  const assigned = accounts.filter(({ vlan }) => vlan !== null);
  const vlans = assigned.filter(({ gre }) => gre).map(({ vlan }) => vlan!).sort((a, b) => a - b);
  if (accounts.length === 0) unmet.account = `${room} has no account`;
  else if (assigned.length === 0) unmet.vlan = `${room} has no account with a VLAN`;
  else if (vlans.length === 0) unmet.vlan = `${room} has no account whose VLAN is inside GRE`;
  const size = lookups.accessPointsInRoom(id).length;
  if (size > MAX_MONITORED_APS_PER_ROOM) {
    unmet["room-size"] = `${room} has ${size} APs; pings stop above ${MAX_MONITORED_APS_PER_ROOM}`;
  }
  return vlans[0] ?? null;
}

export function monitoringOf(
  network: NetworkState,
  accessPoint: AccessPoint,
  lookups: Lookups,
): Monitoring {
  const { name, clientExperiencePings, underlayPings, pingTargets } = zoneOf(network, accessPoint);
  const unmet: Unmet = {};
  if (!clientExperiencePings) unmet.zone = `Zone ${quoted(name)} has client-experience pings off`;
  else if (pingTargets.length === 0) unmet.zone = `Zone ${quoted(name)} has no ping targets`;
  const room = network.rooms.get(accessPoint.roomId ?? "");
  if (!room) unmet.room = "The AP is in no room";
  const vlan = room ? roomVlan(room.name, room.id, lookups, unmet) : null;
  const wlans = lookups.wlansInProfile(accessPoint.profileId);
  const local = vlan !== null && wlans.find((wlan) => wlan.vlan === vlan && !wlan.greGateway);
  if (local) {
    unmet.vlan = `VLAN ${vlan} is not inside GRE here: WLAN ${
      quoted(local.name)
    } has it on the WAN port`;
  }
  if (!wlans.some(({ greGateway }) => greGateway)) {
    unmet.gre = "None of the AP's WLANs has a GRE gateway";
  }

  const unmetPrerequisites = Prerequisite.options.flatMap((prerequisite) => {
    const reason = unmet[prerequisite];
    return reason ? [{ prerequisite, reason }] : [];
  });
  const testVlanId = unmetPrerequisites.length === 0 ? vlan : null;
  const clientExperience = testVlanId !== null;
  const targets = clientExperience ? pingTargets : [];
  return {
    testVlanId,
    unmetPrerequisites,
    pings: { clientExperience, underlay: underlayPings, targets },
  };
}
