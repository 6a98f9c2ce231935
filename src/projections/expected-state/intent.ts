import { sortedBy } from "../../domain/shared/decider.ts";
import { found } from "../../domain/shared/errors.ts";
import type { AccessPoint } from "../../domain/network/model.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import type { Zone } from "../../domain/network/kinds/zone.ts";
import type { Profile } from "../../domain/network/kinds/profile.ts";
import type { Wlan } from "../../domain/network/kinds/wlan.ts";

/** All that operators have said about one AP, at every level. */
export interface Intent {
  accessPoint: AccessPoint;
  profile: Profile;
  zone: Zone;
  wlans: Wlan[];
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
