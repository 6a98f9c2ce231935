import type { Command } from "commander";
import type {
  ProfileView,
  RoomAccountView,
  RoomView,
  ZoneView,
} from "../../adapters/http/schemas.ts";
import { commaListOrNone, numberOr, perBandValues } from "../flags.ts";
import { addCollection, type Collection } from "./collection.ts";
import { ZONE_FIELDS } from "../../domain/network/kinds/zone.ts";
import { PROFILE_FIELDS } from "../../domain/network/kinds/profile.ts";
import { ROOM_ACCOUNT_FIELDS } from "../../domain/network/kinds/room-account.ts";

const ZONES: Collection<ZoneView, { width?: object; txPower?: object }> = {
  kind: "zone",
  noun: "zone",
  columns: () => ({
    ID: (zone) => zone.id,
    NAME: (zone) => zone.name,
    COUNTRY: (zone) => zone.country,
    DFS: (zone) => zone.dfs,
    WIDTHS: (zone) => Object.values(zone.channelWidth),
    RRM: (zone) => zone.rrm,
    ENVIRONMENT: (zone) => zone.environment,
  }),
  fieldTable: ZONE_FIELDS,
  addOptions: (command) =>
    command.option(
      "--width <band=MHz>",
      "such as 5G=80,6G=160 (at first: 20, 40, 80)",
      perBandValues(numberOr()),
    )
      .option(
        "--tx-power <band=dBm>",
        "such as 2G=12,5G=auto, or one for all",
        perBandValues(numberOr("auto")),
      ),
  toBody: ({ width, txPower }) => ({ channelWidth: width, txPower }),
};

interface ProfileOptions {
  zone?: string;
  default?: true;
  txPower?: object;
  wlans?: string[];
  aps?: string[];
}

const PROFILES: Collection<ProfileView, ProfileOptions> = {
  kind: "profile",
  noun: "profile",
  async columns(api) {
    const zoneName = await api.namesIn("/zones");
    const wlanName = await api.namesIn("/wlans");
    return {
      ID: (profile) => profile.id,
      NAME: (profile) => profile.name,
      DEFAULT: (profile) => profile.default,
      ZONE: (profile) => zoneName(profile.zoneId),
      LEDS: (profile) => profile.leds,
      AGENT: (profile) => profile.agent,
      APS: (profile) => profile.accessPoints.length,
      WLANS: (profile) => profile.wlanIds.map(wlanName),
    };
  },
  fieldTable: PROFILE_FIELDS,
  addOptions: (command) =>
    command.option("--zone <zone>", "a zone's name or id")
      .option("--default", "give it to new APs and WLANs")
      .option(
        "--tx-power <band=dBm>",
        "such as 2G=12,5G=inherit, or one for all",
        perBandValues(numberOr("inherit")),
      )
      .option("--wlans <wlans>", "all of its WLANs, with commas, or none", commaListOrNone)
      .option("--aps <macs>", "all of its APs; those left out go to the default", commaListOrNone),
  toBody: async ({ zone, default: isDefault, txPower, wlans, aps }, api) => ({
    default: isDefault,
    txPower,
    zoneId: zone && await api.idOf("/zones", "zone", zone),
    wlanIds: wlans && await api.idsOf("/wlans", "WLAN", wlans),
    accessPoints: aps,
  }),
};

const ROOMS: Collection<RoomView, object> = {
  kind: "room",
  noun: "room",
  async columns(api) {
    const accountName = await api.namesIn("/room-accounts");
    return {
      ID: (room) => room.id,
      NAME: (room) => room.name,
      APS: (room) => room.accessPointCount,
      ACCOUNTS: (room) => room.accountIds.map(accountName),
    };
  },
  addOptions: (command) => command.option("--name <name>"),
  toBody: (options) => options,
};

const ROOM_ACCOUNTS: Collection<RoomAccountView, { rooms?: string[] }> = {
  kind: "room-account",
  noun: "room account",
  async columns(api) {
    const roomName = await api.namesIn("/rooms");
    return {
      ID: (account) => account.id,
      NAME: (account) => account.name,
      VLAN: (account) => account.vlan,
      GRE: (account) => account.gre,
      ROOMS: (account) => account.roomIds.map(roomName),
    };
  },
  fieldTable: ROOM_ACCOUNT_FIELDS,
  addOptions: (command) =>
    command.option("--rooms <rooms>", "names or ids, with commas, or none", commaListOrNone),
  toBody: async ({ rooms }, api) => ({
    roomIds: rooms && await api.idsOf("/rooms", "room", rooms),
  }),
};

export function addNetworkCommands(program: Command): void {
  addCollection(program, PROFILES);
  addCollection(program, ZONES);
  addCollection(program, ROOMS);
  addCollection(program, ROOM_ACCOUNTS);
}
