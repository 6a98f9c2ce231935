import { readCapabilities } from "../domain/access-point/capabilities.ts";
import { releaseOf } from "../domain/access-point/release.ts";
import type { Band } from "../domain/shared/band.ts";
import { span, WIDE_5G_CHANNELS } from "../domain/shared/channels.ts";
import { macOf } from "../domain/shared/serial.ts";
import type { Unit } from "../projections/ucentral/unit.ts";

export interface Board {
  compatible: string;
  model: string;
  release: string;
  bands: Band[];
}

export const BOARDS: [Board, ...Board[]] = [
  { compatible: "cig_wf196", model: "CIG WF196", release: "v4.2.7", bands: ["2G", "5G", "6G"] },
  {
    compatible: "edgecore_eap101",
    model: "EdgeCore EAP101",
    release: "v4.0.0",
    bands: ["2G", "5G"],
  },
  { compatible: "cig_wf188n", model: "CIG WF188n", release: "v3.2.1", bands: ["2G", "5G"] },
];

export const RADIOS: Record<Band, { baseMhz: number; channels: number[]; htmode: string[] }> = {
  "2G": { baseMhz: 2407, channels: span(1, 11, 1), htmode: ["HT20", "HT40", "HE20", "HE40"] },
  "5G": {
    baseMhz: 5000,
    channels: [...span(36, 64, 4), ...span(100, 144, 4), ...span(149, 165, 4)],
    htmode: ["HT20", "HT40", "VHT20", "VHT40", "VHT80", "HE20", "HE40", "HE80"],
  },
  "6G": { baseMhz: 5950, channels: span(1, 233, 4), htmode: ["HE20", "HE40", "HE80", "HE160"] },
};

export function phyOf(band: Band): string {
  return `platform/soc/radio${band}`;
}

export function frequencyOf(band: Band, channel: number): number {
  return RADIOS[band].baseMhz + 5 * channel;
}

/** Firmware never scans 6 GHz, and steps through 5 GHz by 80 MHz unless it is told 20. */
function isScanned(band: Band, channel: number, bandwidth: unknown): boolean {
  if (band !== "5G") return band === "2G";
  return bandwidth === 20 || WIDE_5G_CHANNELS[80]!.includes(channel);
}

/** The `scan` of a `wifiscan` reply: those that it finds of two invented networks on each band. */
export function neighbours(board: Board, serial: string, bandwidth: unknown): object[] {
  return board.bands.flatMap((band) =>
    ["Corner Café", "Harbour Office"].flatMap((ssid, index) => {
      const channel = RADIOS[band].channels[index * 5]!;
      if (!isScanned(band, channel, bandwidth)) return [];
      const bssid = `0a:00:00:00:0${band[0]}:0${index}`;
      const signal = -55 - (parseInt(serial.slice(-2), 16) + index * 11) % 35;
      return { bssid, ssid, channel, frequency: frequencyOf(band, channel), signal };
    })
  );
}

/** The params of a `connect` frame. */
export function greeting(
  board: Board,
  serial: string,
  uuid: number,
  reason: string,
): { firmware: string; capabilities: object } & Record<string, unknown> {
  const wifi = board.bands.map((band) => {
    const { channels, htmode } = RADIOS[band];
    const frequencies = channels.map((channel) => frequencyOf(band, channel));
    return [phyOf(band), { band: [band], channels, frequencies, htmode }];
  });
  return {
    serial,
    uuid,
    reason,
    firmware: `OpenWrt 23.05 simulated / TIP-${board.release}-0000000`,
    capabilities: {
      compatible: board.compatible,
      model: board.model,
      platform: "ap",
      country: "US",
      label_macaddr: macOf(serial),
      network: { wan: ["eth0"] },
      compress_cmd: true,
      wifi: Object.fromEntries(wifi),
    },
  };
}

/** `firmware` is what an upgrade has put on it, if any. */
export function unitOf(board: Board, firmware?: string): Unit {
  const stock = greeting(board, "000000000000", 1, "coldboot");
  const release = releaseOf(firmware ?? stock.firmware);
  return { capabilities: readCapabilities(stock.capabilities)!, release };
}
