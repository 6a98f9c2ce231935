import { record, within } from "./reported.ts";

export interface LinkRate {
  /** In Mb/s. */
  speed: number | null;
  mcs: number | null;
  nss: number | null;
  /** An index into `PHYS`; -1 if the rate does not say. */
  generation: number;
}

export const PHYS = ["802.11n", "802.11ac", "802.11ax", "802.11be"];

const BITS_PER_SUBCARRIER = [0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3];

const VHT = { subcarriers: [52, 108, 234, 468], symbolMicroseconds: [4, 3.6] };
const HE = { subcarriers: [234, 468, 980, 1960], symbolMicroseconds: [13.6, 14.4, 16] };

/** The number of streams that gives this speed, if a whole number does. */
function streamsBySpeed(speed: number, mcs: number, width: number, he: boolean): number | null {
  const { subcarriers, symbolMicroseconds } = he ? HE : VHT;
  const bits = (BITS_PER_SUBCARRIER[mcs] ?? NaN) * (subcarriers[Math.log2(width / 20)] ?? NaN);
  const streams = symbolMicroseconds.map((symbol) => speed * symbol / bits)
    .find((streams) => Math.abs(streams / Math.round(streams) - 1) < 0.01);
  return within(streams && Math.round(streams), 1, 8);
}

/** Reads a station's `tx_rate` or `rx_rate`. */
export function readRate(value: unknown): LinkRate {
  const rate = record(value);
  const kilobits = within(rate.bitrate, 1, 50_000_000);
  const speed = kilobits && kilobits / 1000;
  const generation = [rate.ht, rate.vht, rate.he, rate.eht].lastIndexOf(true);
  const mcs = within(rate.mcs, 0, 31);
  let nss = within(rate.nss, 1, 16);
  // An HT index counts on through the streams.
  if (generation === 0 && mcs !== null) nss = Math.floor(mcs / 8) + 1;
  // Older firmware copies the MCS into `nss`, which is then right only by chance.
  else if (nss !== null && nss === mcs) {
    const width = within(rate.chwidth, 20, 320) ?? 20;
    nss = (speed && streamsBySpeed(speed, mcs, width, generation > 1)) ?? (nss <= 2 ? nss : null);
  }
  return { speed, mcs, nss, generation };
}
