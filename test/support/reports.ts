// State reports with round figures, in the shape that current firmware sends.
import { DAY, FakeClock, MINUTE } from "./fake-clock.ts";

/** The last one, so that certificates made under it are valid. */
export function clockAtMidnight() {
  const clock = new FakeClock();
  clock.time -= clock.time % DAY;
  return clock;
}

export const macOf = (number) =>
  `06:00:00:00:${number.toString(16).padStart(4, "0").replace(/../, "$&:")}`;

/** A client that has been there for so many minutes, at 8 kb/s down and 0.8 kb/s up. */
export function station(number, minutes, fields = {}) {
  const rate = { bitrate: 1_200_900, he: true, mcs: 11, nss: 2, chwidth: 80 };
  return {
    station: macOf(number),
    connected: minutes * 60,
    rssi: -55,
    tx_bytes: minutes * 60_000,
    rx_bytes: minutes * 6_000,
    tx_packets: minutes * 100,
    rx_packets: minutes * 50,
    tx_failed: minutes * 2,
    tx_rate: rate,
    rx_rate: rate,
    ...fields,
  };
}

const CHANNELS = { "2G": [6, 2437], "5G": [36, 5180], "6G": [37, 6135] };

/** A radio that has been a quarter busy for so many minutes. */
export function radio(band, minutes, { survey, ...fields } = {}) {
  const [channel, frequency] = CHANNELS[band];
  const time = minutes * MINUTE;
  return {
    phy: `phy-${band}`,
    band: [band],
    channel,
    channels: [channel],
    frequency: [frequency],
    channel_width: 20,
    tx_power: 20,
    survey: [
      { frequency, noise: -95, time, busy: time / 4, time_rx: time / 10, time_tx: 0, ...survey },
    ],
    ...fields,
  };
}

export function ssid(band, associations, fields = {}) {
  return { phy: `phy-${band}`, band, ssid: "Guests", mode: "ap", associations, ...fields };
}

/** An AP that has been up for so many minutes, with these clients on 5G. */
export function stateAt(minutes, stations = [], { radios, ssids, ...fields } = {}) {
  return {
    unit: { uptime: minutes * 60, localtime: 1_700_000_000 + minutes * 60 },
    radios: radios ?? Object.keys(CHANNELS).map((band) => radio(band, minutes)),
    interfaces: [{ name: "up0v0", ssids: ssids ?? [ssid("5G", stations)] }],
    ...fields,
  };
}

/** Has an AP send a state, and waits until that is handled. */
export async function report(site, ap, state) {
  ap.notify("state", { uuid: ap.uuid, state });
  await site.flush(ap);
}
