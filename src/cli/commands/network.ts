import { type Command, Option } from "commander";
import type {
  ProfileView,
  RoomAccountView,
  RoomView,
  ZoneView,
} from "../../adapters/http/schemas.ts";
import { Environment, Leds } from "../../domain/network/model.ts";
import * as flags from "../flags.ts";
import { addCollection, type Collection } from "./collection.ts";

const { commaListOrNone, numberOr, onOff, orNull, perBandValues, wholeNumberOr } = flags;

interface ZoneOptions {
  country?: string;
  width?: object;
  ntp?: string[];
  scanInterval?: number | string;
  clientPings?: boolean;
}

const ZONES: Collection<ZoneView, ZoneOptions> = {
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
  addOptions: (command) =>
    command.option("--name <name>")
      .option("--country <code>", "such as GB; none leaves each AP in its own")
      .addOption(
        new Option("--environment <place>", "sets the power class on 6G (at first: indoor)")
          .choices(Environment.options),
      )
      .addOption(onOff("--dfs", "use 5G channels 52 to 144 (at first: on)"))
      .option(
        "--width <band=MHz>",
        "such as 5G=80,6G=160 (at first: 20, 40, 80)",
        perBandValues(numberOr()),
      )
      .option(
        "--tx-power <band=dBm>",
        "such as 2G=12,5G=auto, or one for all",
        perBandValues(numberOr("auto")),
      )
      .addOption(onOff("--rrm", "neighbour reports, and leaving a busy channel (at first: on)"))
      .option("--gre-mtu <bytes>", "of clients' packets in GRE (at first: 1500)", flags.wholeNumber)
      .option("--uplink-mtu <bytes>", "of the WAN port (at first: 1500)", flags.wholeNumber)
      .addOption(onOff("--dns-check", "the health check looks up a public name (at first: on)"))
      .option("--ntp <hosts>", "NTP servers, with commas, or none", commaListOrNone)
      .option("--scan-interval <minutes>", "between Wi-Fi scans, or never", wholeNumberOr("never"))
      .addOption(onOff("--client-pings", "client-experience pings"))
      .addOption(onOff("--underlay-pings", "pings of the AP's own gateway"))
      .option(
        "--ping-targets <hosts>",
        "names or addresses, with commas, or none",
        commaListOrNone,
      ),
  toBody: ({ country, width, ntp, scanInterval, clientPings, ...rest }) => ({
    ...rest,
    country: orNull(country, "none"),
    channelWidth: width,
    ntpServers: ntp,
    scanIntervalMinutes: orNull(scanInterval, "never"),
    clientExperiencePings: clientPings,
  }),
};

const PROFILES: Collection<ProfileView, { zone?: string; wlans?: string[]; aps?: string[] }> = {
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
  addOptions: (command) =>
    command.option("--name <name>").option("--zone <zone>", "a zone's name or id")
      .option("--default", "give it to new APs and WLANs")
      .addOption(new Option("--leds <state>").choices(Leds.options))
      .addOption(onOff("--agent", "off removes it from the APs"))
      .option(
        "--tx-power <band=dBm>",
        "such as 2G=12,5G=inherit, or one for all",
        perBandValues(numberOr("inherit")),
      )
      .option("--wlans <wlans>", "all of its WLANs, with commas, or none", commaListOrNone)
      .option("--aps <macs>", "all of its APs; those left out go to the default", commaListOrNone),
  toBody: async ({ zone, wlans, aps, ...rest }, api) => ({
    ...rest,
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

const ROOM_ACCOUNTS: Collection<RoomAccountView, { rooms?: string[]; vlan?: number | string }> = {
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
  addOptions: (command) =>
    command.option("--name <name>")
      .option("--rooms <rooms>", "names or ids, with commas, or none", commaListOrNone)
      .option("--vlan <id>", "1 to 4050, or none", wholeNumberOr("none"))
      .addOption(onOff("--gre", "the gateway serves that VLAN inside GRE (at first: off)")),
  toBody: async ({ rooms, vlan, ...rest }, api) => ({
    ...rest,
    roomIds: rooms && await api.idsOf("/rooms", "room", rooms),
    vlan: orNull(vlan, "none"),
  }),
};

export function addNetworkCommands(program: Command): void {
  addCollection(program, PROFILES);
  addCollection(program, ZONES);
  addCollection(program, ROOMS);
  addCollection(program, ROOM_ACCOUNTS);
}
