import { type Coding, EHT, HT, PHYS, streamSpeeds, unnamedCodings } from "./phy-rates.ts";
import { type Fields, record, within } from "../shared/reported.ts";

/** What a station's two rates say. Speeds are in Mb/s. */
export interface Link {
  txLinkSpeed: number | null;
  rxLinkSpeed: number | null;
  txMcs: number | null;
  rxMcs: number | null;
  nss: number | null;
  phy: string | null;
}

interface Rate {
  speed: number | null;
  width: number;
  mcs: number | null;
  nss: number | null;
  /** An index into `PHYS`; -1 if the rate does not say. */
  generation: number;
}

/** An 802.11n index counts on through the streams, eight to each. */
const HT_INDEXES_PER_STREAM = 8;

/** Phones and laptops have no more. */
const USUAL_STREAMS = 2;

/** The number of streams that gives this speed, if a whole number does. */
function streamsBySpeed(speed: number, speedsOfOne: number[]): number | null {
  const streams = speedsOfOne.map((one) => speed / one)
    .find((streams) => Math.abs(streams / Math.round(streams) - 1) < 0.01);
  return within(streams && Math.round(streams), 1, 8);
}

function readRate(value: unknown): Rate {
  const rate = record(value);
  const kilobits = within(rate.bitrate, 1, 50_000_000);
  const speed = kilobits && kilobits / 1000;
  // 8080 is two blocks of 80 MHz.
  const width = rate.chwidth === 8080 ? 160 : within(rate.chwidth, 1, 320) ?? 20;
  const generation = [rate.ht, rate.vht, rate.he, rate.eht].lastIndexOf(true);
  const mcs = within(rate.mcs, 0, 31);
  let nss = within(rate.nss, 1, 16);
  if (generation === HT && mcs !== null) nss = Math.floor(mcs / HT_INDEXES_PER_STREAM) + 1;
  // Older firmware copies the MCS into `nss`, which is then right only by chance.
  else if (nss !== null && nss === mcs) {
    nss = (speed && streamsBySpeed(speed, streamSpeeds(generation, mcs, width))) ??
      (nss <= USUAL_STREAMS ? nss : null);
  }
  return { speed, width, mcs, nss, generation };
}

/** Those that pass the test, or all if none does. */
function preferring(codings: Coding[], test: (coding: Coding) => boolean): Coding[] {
  const passing = codings.filter(test);
  return passing.length > 0 ? passing : codings;
}

function agreed(codings: Coding[], field: "mcs" | "nss"): number | null {
  const value = codings[0]?.[field] ?? null;
  return codings.every((coding) => coding[field] === value) ? value : null;
}

/** Works out an MCS that firmware left out. `other` is the rate in the opposite direction. */
function completed(rate: Rate, other: Rate, apHasEht: boolean | null): Rate {
  if (rate.mcs !== null || rate.speed === null) return rate;
  let codings = unnamedCodings(rate.speed, rate.width);
  const isOlder = apHasEht === false || (other.generation >= HT && other.generation < EHT);
  if (isOlder) codings = preferring(codings, ({ mcs }) => mcs === 0);
  // One stream in the other direction proves nothing: an idle client sends with one.
  const streams = rate.nss ?? (other.nss === 1 ? null : other.nss);
  codings = preferring(codings, ({ nss }) => nss === streams);
  codings = preferring(codings, ({ nss }) => nss <= USUAL_STREAMS);
  const isEht = codings.length > 0 &&
    codings.every(({ mcs, onlyEht }) => onlyEht || (apHasEht && mcs > 0));
  return {
    ...rate,
    mcs: agreed(codings, "mcs"),
    nss: rate.nss ?? agreed(codings, "nss"),
    generation: isEht ? EHT : rate.generation,
  };
}

/** `apHasEht` says whether the AP has Wi-Fi 7, and is null if that is unknown. */
export function readLink(station: Fields, apHasEht: boolean | null): Link {
  const sent = readRate(station.tx_rate);
  const received = readRate(station.rx_rate);
  const rx = completed(received, sent, apHasEht);
  const tx = completed(sent, rx, apHasEht);
  const generation = Math.max(tx.generation, rx.generation);
  // An index is read together with `phy`, so a newer client's 802.11n rate is renumbered.
  const indexOf = ({ mcs, generation: own }: Rate): number | null =>
    mcs !== null && own === HT && generation > HT ? mcs % HT_INDEXES_PER_STREAM : mcs;
  return {
    txLinkSpeed: tx.speed,
    rxLinkSpeed: rx.speed,
    txMcs: indexOf(tx),
    rxMcs: indexOf(completed(rx, tx, apHasEht)),
    nss: tx.nss ?? rx.nss,
    phy: PHYS[generation] ?? null,
  };
}

/** The MCS to a client on the one scale that all generations share, where 0 is the slowest. */
export function modulationOf({ txMcs, phy }: Link): number | null {
  return txMcs !== null && phy === PHYS[HT] ? txMcs % HT_INDEXES_PER_STREAM : txMcs;
}
