import type { Capabilities } from "../access-point/capabilities.ts";
import { type Band, BANDS } from "../shared/band.ts";
import { bandOfFrequency } from "../shared/channels.ts";
import { counter, type Fields, label, level, record, records, within } from "../shared/reported.ts";

const MAX_RADIOS = 8;

/** The name of an 802.11ah radio. It is below 1 GHz, and so in none of the bands. */
const HALOW = "HaLow";

/** Cumulative milliseconds. */
export interface Airtime {
  active: number | null;
  busy: number | null;
  rx: number | null;
  tx: number | null;
}

export interface ReportedRadio {
  /** Its name in every query: the band, `HaLow`, or `5G-lower` and `5G-upper` for a pair. */
  radio: string;
  band: Band | null;
  /** 0 while the radio has none. */
  channel: number | null;
  /** The primary, and for a bonded channel its centre. */
  channels: number[];
  frequencies: number[];
  channelWidth: number | null;
  txPower: number | null;
  noiseFloor: number | null;
  airtime: Airtime;
  /** The AP's own figure, for a radio that has no airtime counters. */
  ownUtilization: number | null;
}

export function bandNamed(value: unknown): Band | null {
  const name = Array.isArray(value) ? value[0] : value;
  return typeof name === "string" && BANDS.find((band) => name.toUpperCase().startsWith(band)) ||
    null;
}

function numbers(value: unknown, most: number): number[] {
  return [value].flat().slice(0, 4).flatMap((item) => within(item, 1, most) ?? []);
}

/** Of a radio or an SSID. Its channels and frequencies may be borrowed from 5 GHz. */
function isHalow({ band }: Fields): boolean {
  return /^(halow|s1g)$/i.test(label([band].flat()[0]) ?? "");
}

/** Older firmware names no band. Channels 1, 5, 9 and 13 are on two, so the board may decide. */
function bandOf(fields: Fields, channel: number | null, board: Capabilities | null): Band | null {
  const [frequency] = numbers(fields.frequency, 70_000);
  const known = frequency ? bandOfFrequency(frequency) : null;
  const listed = board?.radios.find(({ path }) => path === fields.phy)?.bands[0] ?? null;
  const byChannel = !channel || listed === "6G" ? listed : channel <= 14 ? "2G" : "5G";
  return known ?? bandNamed(fields.band) ?? byChannel;
}

function frequencyOf(band: Band | null, channel: number): number[] {
  if (band === "2G") return [channel === 14 ? 2484 : 2407 + 5 * channel];
  return band ? [(band === "5G" ? 5000 : 5950) + 5 * channel] : [];
}

function readRadio(fields: Fields, board: Capabilities | null): ReportedRadio {
  const channel = within([fields.channel].flat()[0], 0, 233);
  const halow = isHalow(fields);
  const band = halow ? null : bandOf(fields, channel, board);
  const channels = numbers(fields.channels, 233);
  const listed = numbers(fields.frequency, 70_000);
  const frequencies = listed.length > 0 || !channel ? listed : frequencyOf(band, channel);
  // The survey repeats for each SSID, and may have a row for the centre frequency too.
  // HaLow's has only that row.
  const surveyed = halow ? frequencies.at(-1) : frequencies[0];
  const survey = records(fields.survey).find(({ frequency }) => frequency === surveyed) ?? {};
  return {
    radio: halow ? HALOW : band ?? "unknown",
    band,
    channel,
    channels: channels.length > 0 || !channel ? channels : [channel],
    frequencies,
    channelWidth: within(fields.channel_width, 1, 320),
    txPower: within(fields.tx_power, -20, 60),
    noiseFloor: level(survey.noise) ?? level(fields.noise),
    airtime: {
      active: counter(survey.time ?? fields.active_ms),
      busy: counter(survey.busy ?? fields.busy_ms),
      rx: counter(survey.time_rx ?? fields.receive_ms),
      tx: counter(survey.time_tx ?? fields.transmit_ms),
    },
    // From v4.2.7, 0 stands for unknown.
    ownUtilization: within(record(fields.pdev_stats).chanUtil, 0, 100) ??
      (within(fields.chanUtil, 0, 100) || null),
  };
}

function nameApart(radios: ReportedRadio[], phys: unknown[], board: Capabilities | null): void {
  const on5G = (board?.radios ?? []).filter(({ bands }) => bands.includes("5G"));
  const isSplit = Math.max(on5G.length, radios.filter(({ band }) => band === "5G").length) > 1;
  const taken = new Set<string>();
  radios.forEach((radio, index) => {
    const channel = radio.channel || on5G.find(({ path }) => path === phys[index])?.channels[0];
    if (isSplit && radio.band === "5G") radio.radio += (channel ?? 0) < 100 ? "-lower" : "-upper";
    const name = radio.radio;
    for (let copy = 2; taken.has(radio.radio); copy++) radio.radio = `${name}-${copy}`;
    taken.add(radio.radio);
  });
}

/** Stands in for a report's `radios`, with enough to give each SSID's radio its usual name. */
export function radiosBehind(ssids: Fields[]): Fields[] {
  const byRadio = Map.groupBy(ssids, ({ phy, band }) => `${label(phy)} ${label(band)}`);
  return [...byRadio.values()].map(([ssid]) => {
    const { phy, band, frequency } = ssid!;
    const [primary] = numbers(frequency, 70_000);
    // Only the name of a 5 GHz radio depends on its channel.
    const channel = primary && bandOfFrequency(primary) === "5G" ? (primary - 5000) / 5 : null;
    return { phy, band, frequency, channel };
  });
}

export interface Radios {
  radios: ReportedRadio[];
  /** The radio that an entry of `ssids` is on. Its `$ref` counts idle radios, so it comes last. */
  radioOf(ssid: Fields): ReportedRadio | null;
}

export function readRadios(value: unknown, board: Capabilities | null): Radios {
  const entries = records(value).slice(0, MAX_RADIOS);
  const radios = entries.map((fields) => readRadio(fields, board));
  // On Wi-Fi 7 boards one phy has every band, and a radio adds a suffix such as ":5G" to it.
  const phys = entries.map(({ phy }) => label(phy)?.replace(/:[256]G$/i, "") ?? null);
  nameApart(radios, phys, board);

  function radioOf(ssid: Fields): ReportedRadio | null {
    if (isHalow(ssid)) return radios.find(({ radio }) => radio === HALOW) ?? null;
    const phy = label(ssid.phy);
    const band = bandNamed(ssid.band);
    const inBand = radios.filter((radio) => !band || radio.band === band);
    const onPhy = inBand.filter((radio) => phy !== null && phys[radios.indexOf(radio)] === phy);
    const [first, ...others] = onPhy.length > 0 ? onPhy : band ? inBand : [];
    if (first && others.length === 0) return first;
    const [frequency] = numbers(ssid.frequency, 70_000);
    const tuned = inBand.find(({ frequencies }) => frequency && frequencies[0] === frequency);
    if (tuned || first) return tuned ?? first!;
    const index = /^#\/radios\/(\d)$/.exec(label(record(ssid.radio).$ref) ?? "")?.[1];
    return (!band && (!phy || !phys.some(Boolean)) && radios[Number(index)]) || null;
  }
  return { radios, radioOf };
}
