// The latest figures, as the API shows them.
import { z } from "zod";
import { Band } from "../../domain/shared/band.ts";
import { isoTime } from "../../domain/shared/event.ts";
import * as grades from "../../domain/kpis/assessments.ts";
import type { ClientSample, RadioSample, Sample } from "../../domain/kpis/sample.ts";
import { type Figures, Stats } from "./columns.ts";
import { derivedFor, GROUP, radioFigures, radioOf } from "./figures.ts";

const figure = (unit: string): z.ZodNullable<z.ZodNumber> => z.number().nullable().describe(unit);
const text = z.string().nullable();
const grade = grades.Grade.nullable();

export const ClientKpis = z.object({
  mac: z.string(),
  serial: z.string(),
  ip: text,
  ssid: text,
  wlanId: text,
  radio: text,
  band: Band.nullable(),
  time: z.iso.datetime(),
  associatedAt: z.iso.datetime(),
  snr: figure("dB"),
  rssi: figure("dBm"),
  bytesToClient: figure("Since the last report"),
  bytesFromClient: figure("Since the last report"),
  cumulativeBytesToClient: figure("Since it associated"),
  cumulativeBytesFromClient: figure("Since it associated"),
  throughputToClient: figure("b/s"),
  throughputFromClient: figure("b/s"),
  txLinkSpeed: figure("Mb/s"),
  rxLinkSpeed: figure("Mb/s"),
  txMcs: figure("Index"),
  rxMcs: figure("Index"),
  channel: figure("The primary"),
  nss: figure("Spatial streams"),
  phy: text.describe("Such as 802.11ax"),
  txPer: figure("Percent of the packets since the last report that failed"),
  cumulativeTxPackets: figure("Since it associated"),
  cumulativeTxFailed: figure("Since it associated"),
  assessments: z.object({ snr: grades.SnrGrade.nullable(), rssi: grades.RssiGrade.nullable() }),
}).meta({ id: "ClientKpis" });
export type ClientKpis = z.infer<typeof ClientKpis>;

export const GroupKpis = z.object({
  clientCount: figure("Null if there is no report"),
  totalThroughput: figure("Mb/s, both directions of all clients"),
  channelUtilization: figure("Percent; of several radios, the mean"),
  txChannelUtilization: figure("Percent"),
  rxChannelUtilization: figure("Percent"),
  noiseFloor: figure("dBm"),
  rssi: Stats.describe("dBm"),
  snr: Stats.describe("dB"),
  speed: Stats.describe("Mb/s, the link speed to each client"),
  mcs: Stats.describe(
    "The index to each client; that of 802.11n is taken within its stream, 0 to 7",
  ),
  throughput: Stats.describe("Mb/s to each client"),
  aggregateThroughput: Stats.describe("Mb/s to and from each client"),
  packetLoss: Stats.describe("Percent, of each client"),
  txBytes: figure("To clients, since the last report"),
  rxBytes: figure("From clients, since the last report"),
  txPackets: figure("Since the last report"),
  rxPackets: figure("Since the last report"),
});
export type GroupKpis = z.infer<typeof GroupKpis>;

export const RadioKpis = z.object({
  radio: z.string().describe("The band, 5G-lower and 5G-upper on a board with two, or HaLow"),
  band: Band.nullable(),
  channel: figure("The primary"),
  channelStr: text.describe("The primary and, if bonded, the centre"),
  frequencyStr: text.describe("The same in MHz"),
  channelWidth: figure("MHz"),
  txPower: figure("dBm"),
  gain: figure("dB, from the `antennaGain` setting"),
  ...GroupKpis.shape,
  assessments: z.object({
    clientCount: grade,
    channelUtilization: grade,
    mcs: grade,
    throughput: grade,
    snr: grades.SnrGrade.nullable(),
    rssi: grades.RssiGrade.nullable(),
  }),
}).meta({ id: "RadioKpis" });
export type RadioKpis = z.infer<typeof RadioKpis>;

export const AccessPointKpis = z.object({
  serial: z.string(),
  time: z.iso.datetime().nullable().describe("When the report was received; null if there is none"),
  stale: z.boolean().describe("The AP is offline, or has not reported for 5 minutes"),
  intervalSeconds: figure("Since the report before"),
  channels: z.record(Band, z.number().nullable()),
  total: GroupKpis,
  radios: z.array(RadioKpis),
  clients: z.array(ClientKpis),
}).meta({ id: "AccessPointKpis" });
export type AccessPointKpis = z.infer<typeof AccessPointKpis>;

export const SampleKpis = AccessPointKpis.omit({ stale: true });
export type SampleKpis = z.infer<typeof SampleKpis>;

export function groupKpis(figures: Figures): GroupKpis {
  const shown = GROUP.show(figures);
  const entries = Object.entries(GroupKpis.shape).map(([name, schema]) => {
    const value = shown[name as keyof GroupKpis];
    const isOneNumber = schema instanceof z.ZodNullable && typeof value === "object";
    return [name, isOneNumber ? value?.avg ?? null : value];
  });
  return Object.fromEntries(entries);
}

export function clientKpis(serial: string, sample: Sample, client: ClientSample): ClientKpis {
  const { mac, ip, rssi, txLinkSpeed, rxLinkSpeed, txMcs, rxMcs, nss, phy, added, total } = client;
  const derived = derivedFor(sample, client);
  return {
    ...{ mac, serial, ip, rssi, txLinkSpeed, rxLinkSpeed, txMcs, rxMcs, nss, phy },
    ...sample.networks[client.network]!,
    ...derived,
    time: isoTime(sample.time),
    associatedAt: isoTime(client.associatedAt),
    bytesToClient: added.txBytes,
    bytesFromClient: added.rxBytes,
    cumulativeBytesToClient: total.txBytes,
    cumulativeBytesFromClient: total.rxBytes,
    channel: radioOf(sample, client)?.channel || null,
    cumulativeTxPackets: total.txPackets,
    cumulativeTxFailed: total.txFailed,
    assessments: { snr: grades.gradeSnr(derived.snr), rssi: grades.gradeRssi(rssi) },
  };
}

export type Gains = Partial<Record<Band, number>>;

export function radioKpis(sample: Sample, radio: RadioSample, gains: Gains = {}): RadioKpis {
  const { band, channel, channels, frequencies, channelWidth, txPower } = radio;
  const group = groupKpis(radioFigures(sample, radio));
  return {
    radio: radio.radio,
    band,
    channel: channel || null,
    channelStr: channels.join(", ") || null,
    frequencyStr: frequencies.join(", ") || null,
    channelWidth,
    txPower,
    gain: (band && gains[band]) ?? null,
    ...group,
    assessments: {
      clientCount: grades.gradeClientCount(group.clientCount),
      channelUtilization: grades.gradeUtilization(group.channelUtilization),
      mcs: grades.gradeMcs(group.mcs.avg),
      throughput: grades.gradeThroughput(group.totalThroughput),
      snr: grades.gradeSnr(group.snr.avg),
      rssi: grades.gradeRssi(group.rssi.avg),
    },
  };
}
