import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import type { Release } from "../../domain/access-point/release.ts";
import { sortedBy } from "../../domain/decider.ts";
import { found } from "../../domain/errors.ts";
import type { AccessPoint, Profile, Wlan, Zone } from "../../domain/network/model.ts";
import type { NetworkState } from "../../domain/network/state.ts";

/** All that operators have said about one AP, at every level. */
export interface Intent {
  accessPoint: AccessPoint;
  profile: Profile;
  zone: Zone;
  wlans: Wlan[];
}

/** What an AP is, whatever operators have said. */
export interface Unit {
  capabilities: Capabilities;
  /** Null for a development or vendor build. */
  release: Release | null;
}

export function zoneOf(network: NetworkState, { profileId }: AccessPoint): Zone {
  return found(network.zones, found(network.profiles, profileId, "profile").zoneId, "zone");
}

export function intentFor(network: NetworkState, accessPoint: AccessPoint): Intent {
  const profile = found(network.profiles, accessPoint.profileId, "profile");
  const wlans = network.wlans.values().filter(({ profileIds }) => profileIds.includes(profile.id));
  const zone = zoneOf(network, accessPoint);
  return { accessPoint, profile, zone, wlans: sortedBy(wlans, ({ id }) => id) };
}
