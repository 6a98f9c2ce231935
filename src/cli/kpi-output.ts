import type { Series } from "../app/kpis/series.ts";
import type { ClientHistory } from "../adapters/http/schemas.ts";
import { isRecord } from "../domain/shared/json.ts";
import type { AccessPointKpis, ClientKpis, RadioKpis } from "../projections/kpis/views.ts";
import { type Columns, table } from "./output.ts";

/** For reading; `--json` has every digit. */
export function brief(value: unknown): unknown {
  if (typeof value === "number") return Math.round(value * 100) / 100;
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, brief(part)]));
}

const megabits = (bits: number | null): unknown => bits && brief(bits / 1e6);

export const RADIO_COLUMNS: Columns<RadioKpis> = {
  RADIO: (radio) => radio.radio,
  CHANNEL: (radio) => radio.channel,
  WIDTH: (radio) => radio.channelWidth,
  CLIENTS: (radio) => radio.clientCount,
  "BUSY %": (radio) => brief(radio.channelUtilization),
  NOISE: (radio) => radio.noiseFloor,
  RSSI: (radio) => brief(radio.rssi.avg),
  SNR: (radio) => brief(radio.snr.avg),
  MCS: (radio) => brief(radio.mcs.avg),
  "Mb/s": (radio) => brief(radio.totalThroughput),
  "LOSS %": (radio) => brief(radio.packetLoss.avg),
};

export const CLIENT_COLUMNS: Columns<ClientKpis> = {
  MAC: (client) => client.mac,
  IP: (client) => client.ip,
  AP: (client) => client.serial,
  RADIO: (client) => client.radio,
  RSSI: (client) => client.rssi,
  SNR: (client) => client.snr,
  LINK: (client) => client.txLinkSpeed,
  "DOWN Mb/s": (client) => megabits(client.throughputToClient),
  "UP Mb/s": (client) => megabits(client.throughputFromClient),
  "PER %": (client) => brief(client.txPer),
  SSID: (client) => client.ssid,
};

export function accessPointText({ time, stale, radios, clients }: AccessPointKpis): string {
  if (!time) return "The AP has sent no state report yet.";
  const heading = `Reported at ${time}${stale ? "; these figures are not current" : ""}.`;
  return [heading, table(radios, RADIO_COLUMNS), table(clients, CLIENT_COLUMNS)].join("\n\n");
}

/** Means only. */
export function seriesText({ resolution, points }: Series): string {
  const names = Object.keys(points[0] ?? {}).filter((name) => name !== "time" && name !== "open");
  const columns = names.map((name) => [name, (point: Record<string, unknown>) => {
    const value = point[name];
    return brief(isRecord(value) ? value.avg : value);
  }]);
  return table(points, {
    [`time (${resolution})`]: ({ time, open }) => open ? `${time} so far` : time,
    ...Object.fromEntries(columns),
  });
}

export function clientText({ latest, sessions, roams, complete }: ClientHistory): string {
  return [
    latest ? table([latest], CLIENT_COLUMNS) : "It is not connected now.",
    table(sessions, {
      "SESSION FROM": (session) => session.startedAt,
      TO: (session) => session.active ? "now" : session.lastSeenAt,
      AP: (session) => session.serial,
      RADIO: (session) => session.radio,
      IP: (session) => session.ip,
      "BYTES DOWN": (session) => session.bytesToClient,
      "BYTES UP": (session) => session.bytesFromClient,
      SSID: (session) => session.ssid,
    }),
    roams.length > 0 && table(roams, {
      "ROAMED AT": (roam) => roam.time,
      FROM: ({ from }) => `${from.serial} ${from.radio}`,
      TO: ({ to }) => `${to.serial} ${to.radio}`,
    }),
    !complete && "Earlier sessions were not searched.",
  ].filter(Boolean).join("\n\n");
}
