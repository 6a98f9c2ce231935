import { sortedBy } from "../../domain/shared/decider.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { isRecord } from "../../domain/shared/json.ts";
import * as defaults from "../../domain/network/defaults.ts";
import { lookupsOf, type Named } from "../../domain/network/lookups.ts";
import { defaultProfileId, type NetworkState, settingsOf } from "../../domain/network/state.ts";
import { isSealed } from "../../domain/shared/secret.ts";
import { macOf } from "../../domain/shared/serial.ts";
import { type Wlan, WLAN_DEFAULTS } from "../../domain/network/kinds/wlan.ts";
import { ZONE_DEFAULTS } from "../../domain/network/kinds/zone.ts";
import { PROFILE_DEFAULTS } from "../../domain/network/kinds/profile.ts";
import { ROOM_ACCOUNT_DEFAULTS } from "../../domain/network/kinds/room-account.ts";

/** A copy without secrets, nulls and whatever equals its default. */
function essence(value: unknown, usual?: unknown): unknown {
  if (value === null || isSealed(value) || sameContent(value, usual)) return undefined;
  if (Array.isArray(value)) return value.map((item) => essence(item));
  if (!isRecord(value)) return value;
  const parts = Object.entries(value)
    .map(([key, part]) => [key, essence(part, isRecord(usual) ? usual[key] : undefined)])
    .filter(([, part]) => part !== undefined);
  return parts.length > 0 ? Object.fromEntries(parts) : undefined;
}

const natural = new Intl.Collator("en", { numeric: true }).compare;

function inOrder<Row extends Named>(table: Map<string, Row>): Row[] {
  return sortedBy(table.values(), ({ id }) => id).sort((a, b) => natural(a.name, b.name));
}

/** The network as a site file describes it. Applying that changes nothing. */
export function describeSite(network: NetworkState): object {
  const { zones, profiles, wlans, rooms, roomAccounts, accessPoints } = network;
  const { named } = lookupsOf(network);
  const nameIn = (table: Map<string, Named>) => (id: string) => table.get(id)!.name;

  const describeWlan = ({ id, name, profileIds, ...wlan }: Wlan): object => ({
    ...named.wlans(name).length > 1 && { id },
    ...name !== wlan.ssid && { name },
    ...wlan,
    profiles: profileIds.map(nameIn(profiles)).sort(natural),
  });

  return {
    version: 1,
    settings: settingsOf(network),
    zones: inOrder(zones).map(({ id: _, ...zone }) => essence(zone, ZONE_DEFAULTS)),
    profiles: inOrder(profiles).map(({ id, name, zoneId, ...profile }) =>
      essence({
        name,
        default: id === defaultProfileId(network) || null,
        zone: nameIn(zones)(zoneId),
        ...profile,
      }, PROFILE_DEFAULTS)
    ),
    wlans: inOrder(wlans).map((wlan) =>
      essence(describeWlan(wlan), { ...WLAN_DEFAULTS, radius: defaults.RADIUS_DEFAULTS })
    ),
    rooms: inOrder(rooms).map(({ name }) => name),
    roomAccounts: inOrder(roomAccounts).map(({ id: _, roomIds, ...account }) =>
      essence(
        { ...account, rooms: roomIds.map(nameIn(rooms)).sort(natural) },
        { ...ROOM_ACCOUNT_DEFAULTS, rooms: [] },
      )
    ),
    accessPoints: sortedBy(accessPoints.values(), ({ serial }) => serial).map((ap) =>
      essence({
        mac: macOf(ap.serial),
        name: ap.name,
        location: ap.location,
        approved: ap.approval === "approved" || null,
        profile: nameIn(profiles)(ap.profileId),
        room: ap.roomId && nameIn(rooms)(ap.roomId),
        greEndpoint: ap.greEndpoint,
        leds: ap.leds,
        radios: ap.radios,
      })
    ),
  };
}
