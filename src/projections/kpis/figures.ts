import { modulationOf } from "../../domain/kpis/link-rate.ts";
import type { ClientSample, RadioSample, Sample } from "../../domain/kpis/sample.ts";
import { Columns, type Figures } from "./columns.ts";

/** For a radio, or for any other group of clients: an AP, a WLAN, a zone, the fleet. */
export const GROUP = new Columns({
  clientCount: 1_000,
  totalThroughput: 1e6,
  channelUtilization: 1_000,
  txChannelUtilization: 1_000,
  rxChannelUtilization: 1_000,
  noiseFloor: 1,
  txPower: 10,
  rssi: 1,
  snr: 1,
  speed: 10,
  mcs: 1,
  throughput: 1e6,
  aggregateThroughput: 1e6,
  packetLoss: 1_000,
}, ["samples", "txBytes", "rxBytes", "txPackets", "rxPackets", "reportedSeconds"]);

export const CLIENT = new Columns({
  rssi: 1,
  snr: 1,
  txLinkSpeed: 10,
  rxLinkSpeed: 10,
  txMcs: 1,
  rxMcs: 1,
  nss: 1,
  throughputToClient: 1,
  throughputFromClient: 1,
  txPer: 1_000,
}, ["samples", "bytesToClient", "bytesFromClient", "txPackets", "txFailed"]);

const REPORT_SECONDS = 60;
/** After a longer gap, a sample does not vouch for the time before it. */
const AWAY_SECONDS = 300;

const VOLUMES = ["txBytes", "rxBytes", "txPackets", "rxPackets"] as const;

const REPORTED = ["rssi", "txLinkSpeed", "rxLinkSpeed", "txMcs", "rxMcs", "nss"] as const;
const DERIVED = ["snr", "throughputToClient", "throughputFromClient", "txPer"] as const;

export function radioOf(sample: Sample, client: ClientSample): RadioSample | undefined {
  const { radio } = sample.networks[client.network]!;
  return sample.radios.find((one) => one.radio === radio);
}

function bitsPerSecond(bytes: number | null, seconds: number | null): number | null {
  return bytes === null || !seconds ? null : Math.round(bytes * 8 / seconds);
}

function megabits(rate: number | null, more: number | null = 0): number | null {
  return rate === null || more === null ? null : (rate + more) / 1e6;
}

/** The figures of a client that are worked out rather than reported. */
export function derivedFor(sample: Sample, client: ClientSample) {
  const { rssi, added: { txBytes, rxBytes, txPackets, txFailed }, seconds } = client;
  const noise = radioOf(sample, client)?.noiseFloor ?? null;
  return {
    snr: rssi === null || noise === null ? null : rssi - noise,
    throughputToClient: bitsPerSecond(txBytes, seconds),
    throughputFromClient: bitsPerSecond(rxBytes, seconds),
    txPer: !txPackets || txFailed === null
      ? null
      : Math.min(100, Math.round(txFailed / txPackets * 100_000) / 1000),
  };
}

export function clientFigures(sample: Sample, client: ClientSample): Figures {
  const figures = CLIENT.empty();
  const derived = derivedFor(sample, client);
  for (const name of REPORTED) CLIENT.observe(figures, name, client[name]);
  for (const name of DERIVED) CLIENT.observe(figures, name, derived[name]);
  CLIENT.add(figures, "samples", 1);
  CLIENT.add(figures, "bytesToClient", client.added.txBytes);
  CLIENT.add(figures, "bytesFromClient", client.added.rxBytes);
  CLIENT.add(figures, "txPackets", client.added.txPackets);
  CLIENT.add(figures, "txFailed", client.added.txFailed);
  return figures;
}

/** The figures of some of a sample's radios and clients. */
export function groupFigures(
  sample: Sample,
  radios: RadioSample[],
  clients: ClientSample[],
): Figures {
  const figures = GROUP.empty();
  for (const radio of radios) {
    GROUP.observe(figures, "channelUtilization", radio.channelUtilization);
    GROUP.observe(figures, "txChannelUtilization", radio.txChannelUtilization);
    GROUP.observe(figures, "rxChannelUtilization", radio.rxChannelUtilization);
    GROUP.observe(figures, "noiseFloor", radio.noiseFloor);
    GROUP.observe(figures, "txPower", radio.txPower);
  }
  for (const client of clients) {
    const { snr, throughputToClient: down, throughputFromClient: up, txPer } = derivedFor(
      sample,
      client,
    );
    GROUP.observe(figures, "rssi", client.rssi);
    GROUP.observe(figures, "snr", snr);
    GROUP.observe(figures, "speed", client.txLinkSpeed);
    GROUP.observe(figures, "mcs", modulationOf(client));
    GROUP.observe(figures, "throughput", megabits(down));
    GROUP.observe(figures, "aggregateThroughput", megabits(down, up));
    GROUP.observe(figures, "packetLoss", txPer);
    for (const name of VOLUMES) GROUP.add(figures, name, client.added[name]);
  }
  // With nobody there, nothing moved. With somebody whose counters are unknown, that is unknown.
  if (clients.length === 0 && sample.seconds !== null) {
    for (const name of VOLUMES) GROUP.add(figures, name, 0);
  }
  const [down = null, up = null] = (["txBytes", "rxBytes"] as const)
    .map((name) => bitsPerSecond(GROUP.volume(figures, name), sample.seconds));
  GROUP.observe(figures, "totalThroughput", megabits(down, up));
  // A Wi-Fi 7 client is on several radios at once.
  GROUP.observe(figures, "clientCount", new Set(clients.map(({ mac }) => mac)).size);
  GROUP.add(figures, "samples", 1);
  const { seconds } = sample;
  GROUP.add(
    figures,
    "reportedSeconds",
    seconds === null || seconds > AWAY_SECONDS ? REPORT_SECONDS : Math.round(seconds),
  );
  return figures;
}

export function radioFigures(sample: Sample, radio: RadioSample): Figures {
  const own = sample.clients.filter(({ network }) =>
    sample.networks[network]!.radio === radio.radio
  );
  return groupFigures(sample, [radio], own);
}

const SUMMED = ["clientCount", "totalThroughput"] as const;

/** Several APs at one time. Their clients and their traffic add up; the rest is pooled. */
export class SideBySide {
  readonly #pooled = GROUP.empty();
  readonly #parts: { seconds: number; means: (number | null)[] }[] = [];

  add(figures: Figures): void {
    GROUP.merge(this.#pooled, figures);
    const seconds = GROUP.volume(figures, "reportedSeconds") ?? 0;
    this.#parts.push({ seconds, means: SUMMED.map((name) => GROUP.mean(figures, name)) });
  }

  get longestSeconds(): number {
    return this.#parts.reduce((longest, { seconds }) => Math.max(longest, seconds), 0);
  }

  /** An AP that was there for only part of `span` counts for that part: its clients went elsewhere. */
  figures(span = 0): Figures {
    const figures = [...this.#pooled];
    SUMMED.forEach((name, index) => {
      let sum: number | null = null;
      for (const { seconds, means: { [index]: mean = null } } of this.#parts) {
        // APs report at different moments, so any may be one report short.
        const share = seconds >= span - 1.5 * REPORT_SECONDS ? 1 : seconds / span;
        if (mean !== null) sum = (sum ?? 0) + mean * share;
      }
      GROUP.reset(figures, name, sum);
    });
    return figures;
  }
}
