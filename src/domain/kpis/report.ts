import type { Capabilities } from "../access-point/capabilities.ts";
import type { Band } from "../shared/band.ts";
import { isRecord } from "../shared/json.ts";
import { macOf, toSerial } from "../shared/serial.ts";
import { type Link, readLink } from "./link-rate.ts";
import { bandNamed, radiosBehind, readRadios, type ReportedRadio } from "./report-radios.ts";
import { counter, type Fields, label, level, record, records, within } from "../shared/reported.ts";

export const MAX_CLIENTS_PER_REPORT = 1_024;
const MAX_NETWORKS = 128;

/** One SSID on one radio. */
export interface Network {
  ssid: string | null;
  radio: string | null;
  band: Band | null;
}

/** Since the client associated. Tx is from the AP to the client. */
export interface Counters {
  txBytes: number | null;
  rxBytes: number | null;
  txPackets: number | null;
  rxPackets: number | null;
  txFailed: number | null;
}

export interface ReportedClient extends Link {
  mac: string;
  /** An index into the report's `networks`. */
  network: number;
  ip: string | null;
  /** In seconds. */
  connected: number | null;
  rssi: number | null;
  total: Counters;
}

/** What one state report says, in the same form for every firmware. */
export interface Report {
  uptime: number | null;
  radios: ReportedRadio[];
  networks: Network[];
  clients: ReportedClient[];
  /** The lists that the AP failed to collect. They are empty or cut short, and prove nothing. */
  unknown: { radios: boolean; clients: boolean };
}

const COLONS = /^[0-9a-f]{2}(?::[0-9a-f]{2}){5}$/;

function macIn(value: unknown): string | null {
  if (typeof value !== "string" || COLONS.test(value)) return label(value);
  const serial = toSerial(value);
  return serial && macOf(serial);
}

/** It may be a string or a lease. */
function addressIn(value: unknown): string | null {
  const address = isRecord(value) ? value.address : value;
  const valid = typeof address === "string" && /^[1-9]\d{0,2}(\.\d{1,3}){3}$/.test(address);
  return valid ? address : null;
}

/** `clients` has wired neighbours too, so it serves only to find addresses. */
function neighbourAddresses(interfaces: Fields[]): Map<unknown, string | null> {
  const neighbours = interfaces.flatMap(({ clients }) => records(clients));
  return new Map(
    neighbours.flatMap(({ mac, ipv4_addresses: list }) =>
      Array.isArray(list) ? [[macIn(mac), addressIn(list[0])] as const] : []
    ),
  );
}

function hasEht(board: Capabilities | null): boolean | null {
  const modes = board?.radios.flatMap(({ htModes }) => htModes) ?? [];
  return modes.length > 0 ? modes.some((mode) => mode.startsWith("EHT")) : null;
}

function readClient(station: Fields, mac: string, network: number, link: Link): ReportedClient {
  return {
    mac,
    network,
    ip: addressIn(station.ipaddr_v4),
    connected: within(station.connected, 0, 2 ** 31),
    rssi: level(station.rssi),
    ...link,
    total: {
      txBytes: counter(station.tx_bytes),
      rxBytes: counter(station.rx_bytes),
      txPackets: counter(station.tx_packets),
      rxPackets: counter(station.rx_packets),
      txFailed: counter(station.tx_failed),
    },
  };
}

/** Reads `params.state`. Null if that is not an object. */
export function readReport(state: unknown, board: Capabilities | null): Report | null {
  if (!isRecord(state)) return null;
  const interfaces = records(state.interfaces);
  const entries = interfaces.flatMap(({ ssids }) => records(ssids));
  // From v5, a collector that throws is named here, and the rest of the report is still sent.
  const failed = record(state.exceptions);
  const unknown = {
    radios: "wifi_radios" in failed && records(state.radios).length === 0,
    clients: "interfaces" in failed,
  };
  const { radios, radioOf } = readRadios(
    unknown.radios ? radiosBehind(entries) : state.radios,
    board,
  );
  const addresses = neighbourAddresses(interfaces);
  const apHasEht = hasEht(board);
  const networks: Network[] = [];
  const clients = new Map<string, ReportedClient>();
  for (const entry of entries) {
    // The peers of a mesh or of a station-mode link are other APs.
    if (typeof entry.mode === "string" && entry.mode !== "ap") continue;
    const ssid = label(entry.ssid);
    const on = radioOf(entry);
    const radio = on?.radio ?? null;
    let network = networks.findIndex((other) => other.ssid === ssid && other.radio === radio);
    if (network < 0 && networks.length === MAX_NETWORKS) continue;
    if (network < 0) {
      network = networks.push({ ssid, radio, band: on?.band ?? bandNamed(entry.band) }) - 1;
    }
    for (const station of records(entry.associations)) {
      const mac = macIn(station.station);
      if (!mac || clients.size === MAX_CLIENTS_PER_REPORT) continue;
      const client = readClient(station, mac, network, readLink(station, apHasEht));
      client.ip ??= addresses.get(mac) ?? null;
      clients.set(`${mac} ${network}`, client);
    }
  }
  const uptime = within(record(state.unit).uptime, 0, 2 ** 32);
  return {
    uptime,
    radios: unknown.radios ? [] : radios,
    networks,
    clients: [...clients.values()],
    unknown,
  };
}
