// Stored samples depend on the order of the fields here.
import type { Band } from "../../../domain/shared/band.ts";
import { PHYS } from "../../../domain/kpis/phy-rates.ts";
import type { Counters } from "../../../domain/kpis/report.ts";
import type { ClientSample, RadioSample, Sample } from "../../../domain/kpis/sample.ts";
import { Packer, Unpacker } from "./values.ts";

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function macFrom(value: number): string {
  const high = Math.floor(value / 2 ** 24);
  const low = value % 2 ** 24;
  const half = (bits: number): string =>
    `${HEX[bits >> 16]}:${HEX[bits >> 8 & 255]}:${HEX[bits & 255]}`;
  return `${half(high)}:${half(low)}`;
}

function packCounters(out: Packer, counters: Counters): void {
  out.number(counters.txBytes);
  out.number(counters.rxBytes);
  out.number(counters.txPackets);
  out.number(counters.rxPackets);
  out.number(counters.txFailed);
}

function unpackCounters(from: Unpacker): Counters {
  return {
    txBytes: from.number(),
    rxBytes: from.number(),
    txPackets: from.number(),
    rxPackets: from.number(),
    txFailed: from.number(),
  };
}

function packClient(out: Packer, client: ClientSample, time: number): void {
  out.number(parseInt(client.mac.replaceAll(":", ""), 16));
  out.number(client.network);
  out.text(client.ip);
  out.number(client.connected);
  out.number(client.rssi);
  out.number(client.txLinkSpeed);
  out.number(client.rxLinkSpeed);
  out.number(client.txMcs);
  out.number(client.rxMcs);
  out.number(client.nss);
  out.number(PHYS.indexOf(client.phy ?? ""));
  packCounters(out, client.total);
  out.number(time - client.associatedAt);
  out.number(client.seconds);
  packCounters(out, client.added);
}

function unpackClient(from: Unpacker, time: number): ClientSample {
  return {
    mac: macFrom(from.number()!),
    network: from.number()!,
    ip: from.text(),
    connected: from.number(),
    rssi: from.number(),
    txLinkSpeed: from.number(),
    rxLinkSpeed: from.number(),
    txMcs: from.number(),
    rxMcs: from.number(),
    nss: from.number(),
    phy: PHYS[from.number()!] ?? null,
    total: unpackCounters(from),
    associatedAt: time - from.number()!,
    seconds: from.number(),
    added: unpackCounters(from),
  };
}

function packRadio(out: Packer, radio: RadioSample): void {
  out.text(radio.radio);
  out.text(radio.band);
  out.number(radio.channel);
  out.numbers(radio.channels);
  out.numbers(radio.frequencies);
  out.number(radio.channelWidth);
  out.number(radio.txPower);
  out.number(radio.noiseFloor);
  for (const name of ["active", "busy", "rx", "tx"] as const) out.number(radio.airtime[name]);
  out.number(radio.channelUtilization);
  out.number(radio.rxChannelUtilization);
  out.number(radio.txChannelUtilization);
}

function unpackRadio(from: Unpacker): RadioSample {
  return {
    radio: from.text()!,
    band: from.text() as Band | null,
    channel: from.number(),
    channels: from.numbers(),
    frequencies: from.numbers(),
    channelWidth: from.number(),
    txPower: from.number(),
    noiseFloor: from.number(),
    airtime: { active: from.number(), busy: from.number(), rx: from.number(), tx: from.number() },
    channelUtilization: from.number(),
    rxChannelUtilization: from.number(),
    txChannelUtilization: from.number(),
  };
}

export function packSample(sample: Sample): Uint8Array {
  const { time, radios, networks, clients } = sample;
  const out = new Packer();
  out.number(time);
  out.text(sample.zoneId);
  out.number(sample.uptime);
  out.number(sample.seconds);
  out.number(radios.length);
  for (const radio of radios) packRadio(out, radio);
  out.number(networks.length);
  for (const { ssid, radio, band, wlanId } of networks) {
    for (const text of [ssid, radio, band, wlanId]) out.text(text);
  }
  out.number(clients.length);
  for (const client of clients) packClient(out, client, time);
  return out.finish();
}

export function unpackSample(packed: Uint8Array): Sample {
  const from = new Unpacker(packed);
  const time = from.number()!;
  return {
    time,
    zoneId: from.text(),
    uptime: from.number(),
    seconds: from.number(),
    radios: from.list(() => unpackRadio(from)),
    networks: from.list(() => ({
      ssid: from.text(),
      radio: from.text(),
      band: from.text() as Band | null,
      wlanId: from.text(),
    })),
    clients: from.list(() => unpackClient(from, time)),
  };
}
