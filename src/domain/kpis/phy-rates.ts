// The speeds that 802.11 defines, by which a rate that firmware does not name is recognised.

export const PHYS = ["802.11n", "802.11ac", "802.11ax", "802.11be"];
export const HT = 0;
export const VHT = 1;
export const HE = 2;
export const EHT = 3;

/** By MCS. The last two are 802.11be's alone. */
const BITS_PER_SUBCARRIER = [0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20 / 3, 7.5, 25 / 3, 9, 10];

/** Subcarriers are by width, from 20 MHz. A symbol has one length for each guard interval. */
const BEFORE_HE = { subcarriers: [52, 108, 234, 468], symbolMicroseconds: [4, 3.6] };
const FROM_HE = { subcarriers: [234, 468, 980, 1960, 3920], symbolMicroseconds: [13.6, 14.4, 16] };

/** The speed of one stream in Mb/s, for each guard interval. Empty if there is no such rate. */
export function streamSpeeds(generation: number, mcs: number, width: number): number[] {
  const { subcarriers, symbolMicroseconds } = generation < HE ? BEFORE_HE : FROM_HE;
  const bits = (BITS_PER_SUBCARRIER[mcs] ?? NaN) * (subcarriers[Math.log2(width / 20)] ?? NaN);
  return bits ? symbolMicroseconds.map((symbol) => bits / symbol) : [];
}

/** One way in which a speed comes about. */
export interface Coding {
  speed: number;
  mcs: number;
  nss: number;
  /** Nothing older than 802.11be has it. */
  onlyEht: boolean;
}

function codingsOf(generation: number, mcs: number, width: number): Coding[] {
  const onlyEht = mcs > 11 || width > 160;
  return streamSpeeds(generation, mcs, width).flatMap((speed) =>
    [1, 2, 3, 4].map((nss) => ({ speed: speed * nss, mcs, nss, onlyEht }))
  );
}

/** Firmware names neither MCS 0 of any generation, nor any rate of 802.11be. */
function unnamedAt(width: number): Coding[] {
  // Dual-carrier modulation sends each bit twice.
  const halved = codingsOf(HE, 0, width).filter(({ nss }) => nss === 1)
    .map((coding) => ({ ...coding, speed: coding.speed / 2 }));
  const eht = BITS_PER_SUBCARRIER.flatMap((_, mcs) => codingsOf(EHT, mcs, width));
  return [...codingsOf(VHT, 0, width), ...halved, ...eht];
}

/** By the width that is reported, which is 20 for 320 MHz too. */
const UNNAMED = new Map([
  [20, [...unnamedAt(20), ...unnamedAt(320)]],
  ...[40, 80, 160, 320].map((width) => [width, unnamedAt(width)] as const),
]);

/** The speeds of 802.11a, b and g, which have no MCS. */
const LEGACY_SPEEDS = [1, 2, 5.5, 6, 9, 11, 12, 18, 24, 36, 48, 54];

/** The codings that could be behind a speed that came with no MCS. */
export function unnamedCodings(speed: number, width: number): Coding[] {
  if (width === 20 && LEGACY_SPEEDS.includes(speed)) return [];
  // The kernel works with rounded factors, and cuts the result to a tenth.
  const tolerance = 0.1 + speed / 1000;
  return UNNAMED.get(width)?.filter((coding) => Math.abs(coding.speed - speed) <= tolerance) ?? [];
}
