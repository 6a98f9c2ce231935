import { z } from "zod";
import { Band } from "../domain/shared/band.ts";
import { HE, streamSpeeds } from "../domain/kpis/phy-rates.ts";
import { macOf } from "../domain/shared/serial.ts";
import { placeOf } from "../projections/ucentral/sections.ts";
import { frequencyOf, phyOf, RADIOS } from "./boards.ts";

/** The parts of a configuration that shape a report. */
const MacList = z.looseObject({ mode: z.string(), "mac-address": z.array(z.string()) });

function admits(list: z.infer<typeof MacList> | undefined, mac: string): boolean {
  return !list || list["mac-address"].includes(mac) === (list.mode === "allow");
}

export const RunningConfig = z.looseObject({
  uuid: z.int32(),
  unit: z.looseObject({ "leds-active": z.boolean().optional() }).optional(),
  radios: z.array(
    z.looseObject({
      band: Band,
      channel: z.int().optional().catch(undefined),
      "channel-width": z.int(),
      "tx-power": z.int().default(20),
    }),
  ).default([]),
  interfaces: z.array(z.looseObject({
    vlan: z.object({ id: z.int() }).optional(),
    ssids: z.array(
      z.looseObject({
        name: z.string(),
        "wifi-bands": z.array(Band),
        "access-control-list": MacList.optional(),
      }),
    ).default([]),
  })).min(1),
  "config-raw": z.array(z.array(z.string()).min(2)).optional(),
});
export type RunningConfig = z.infer<typeof RunningConfig>;

/** A client associated with an AP. */
export interface Station {
  /** Also picks its SSID and band. */
  number: number;
  mac: string;
  rssi: number;
  connectedSeconds: number;
  bytesToClient: number;
  bytesFromClient: number;
}

/** What an AP's radios hear. */
export interface Air {
  /** Since it booted. */
  busySeconds: number;
  noise: number;
}

export interface ReportInput {
  air?: Air;
  /** The places of the BSSs, as a `Layout` has them. Left out, they are as the SSIDs are listed. */
  order?: string[];
  serial: string;
  config: RunningConfig | null;
  stations: Station[];
  uptimeSeconds: number;
  now: number;
}

const BUSY_BY_BAND = { "2G": 1, "5G": 0.6, "6G": 0.3 };
const PACKET_BYTES = 1_100;

/** A new configuration restarts the radios. Its uuid is the second at which it was sent. */
function sinceConfigured(station: Station, uuid: number, now: number): Station {
  const seconds = now / 1000 - uuid;
  return seconds < 0 || seconds > station.connectedSeconds
    ? station
    : { ...station, connectedSeconds: seconds };
}

/** Firmware gives only the speed and the width of a rate at MCS 0. */
function rateAt(rssi: number, width: number): object {
  const mcs = Math.max(0, Math.min(11, Math.round((rssi + 85) / 4)));
  const nss = 2;
  const bitrate = Math.floor(streamSpeeds(HE, mcs, width)[0]! * nss * 10) * 100;
  return { bitrate, ...mcs > 0 && { he: true, mcs, nss }, chwidth: width };
}

function association(station: Station, bssid: string, width: number): object {
  const rate = rateAt(station.rssi, width);
  const sent = Math.round(station.bytesToClient / PACKET_BYTES);
  return {
    bssid,
    station: station.mac,
    connected: Math.floor(station.connectedSeconds),
    inactive: station.number % 3,
    rssi: station.rssi,
    tx_bytes: station.bytesToClient,
    rx_bytes: station.bytesFromClient,
    tx_packets: sent,
    rx_packets: Math.round(station.bytesFromClient / PACKET_BYTES),
    tx_retries: Math.round(sent * 0.04),
    tx_failed: Math.round(sent * 0.002),
    tx_rate: rate,
    rx_rate: rate,
    ipaddr_v4: `10.20.${station.number >> 8 & 255}.${station.number & 255}`,
  };
}

/** A `state` in the shape that current firmware sends. */
export function stateReport(
  { serial, config, stations, uptimeSeconds, now, air, order }: ReportInput,
): object {
  const { busySeconds = 0.3 * uptimeSeconds, noise = -95 } = air ?? {};
  const radios = (config?.radios ?? []).map(({ band, "channel-width": width, ...radio }) => {
    const { channels } = RADIOS[band];
    const channel = radio.channel ?? channels[parseInt(serial.slice(-4), 16) % channels.length]!;
    const frequency = frequencyOf(band, channel);
    const time = uptimeSeconds * 1000;
    const busy = Math.min(time, busySeconds * 1000 * (air ? BUSY_BY_BAND[band] : 1));
    const airtime = { time, busy, time_rx: busy / 3, time_tx: busy / 2 };
    return {
      phy: phyOf(band),
      band: [band],
      channel,
      channels: [channel],
      frequency: [frequency],
      channel_width: width,
      tx_power: radio["tx-power"],
      survey: [{ frequency, noise, ...airtime }],
    };
  });

  const listed = (config?.interfaces ?? []).flatMap(({ ssids }, bridge) =>
    ssids.flatMap((ssid, index) =>
      radios.filter(({ band }) => ssid["wifi-bands"].includes(band[0]!))
        .map((radio) => ({
          bridge,
          radio,
          name: ssid.name,
          index,
          macList: ssid["access-control-list"],
        }))
    )
  );
  const networks =
    order?.flatMap((place) =>
      listed.filter(({ bridge, index, radio }) => place === placeOf(bridge, index, radio.band[0]!))
    ) ?? listed;
  const joined = stations.map(({ mac, number }) => {
    const joinable = networks.filter(({ macList }) => admits(macList, mac));
    return joinable[number % joinable.length];
  });
  const ssids = networks.map(({ bridge, radio, name, index }, number) => {
    const bssid = macOf(`${(number * 4 + 2).toString(16).padStart(2, "0")}${serial.slice(2)}`);
    const associations = stations
      .filter((_, index) => joined[index] === networks[number])
      .map((station) =>
        association(sinceConfigured(station, config!.uuid, now), bssid, radio.channel_width)
      );
    return {
      radio: { $ref: `#/radios/${radios.indexOf(radio)}` },
      phy: radio.phy,
      band: radio.band[0],
      location: `/interfaces/${bridge}/ssids/${index}`,
      ssid: name,
      mode: "ap",
      bssid,
      iface: `wlan${number}`,
      ...associations.length > 0 && { associations },
    };
  });

  const memory = { total: 512 << 20, free: (300 << 20) - (stations.length << 18) };
  return {
    unit: {
      memory,
      localtime: Math.floor(now / 1000),
      uptime: uptimeSeconds,
      load: [0.1, 0.1, 0.1],
    },
    radios,
    interfaces: (config?.interfaces ?? []).map(({ vlan }, bridge) => ({
      name: `up${bridge}v${vlan?.id ?? 0}`,
      location: `/interfaces/${bridge}`,
      uptime: uptimeSeconds,
      ssids: ssids.filter((_, number) => networks[number]!.bridge === bridge),
    })),
  };
}
