import { advance, airtimeShares, UNKNOWN } from "./counters.ts";
import type { ReportedRadio } from "./report-radios.ts";
import type { Counters, Network, Report, ReportedClient } from "./report.ts";

/** An AP reads its uptime and its stations at slightly different moments. */
const SLACK_SECONDS = 5;

export interface RadioSample extends Omit<ReportedRadio, "ownUtilization"> {
  channelUtilization: number | null;
  rxChannelUtilization: number | null;
  txChannelUtilization: number | null;
}

export interface ClientSample extends ReportedClient {
  /** By the controller's clock. The same in every sample of one association. */
  associatedAt: number;
  /** Since the last report, or since it associated if that was later. */
  added: Counters;
  /** The time that `added` covers. */
  seconds: number | null;
}

/** A report, with what follows from comparing it with the one before. */
export interface Sample {
  /** When the controller received it. An AP's own clock is never used. */
  time: number;
  zoneId: string | null;
  uptime: number | null;
  /** Since the last report, or since a reboot. Null for the first. */
  seconds: number | null;
  radios: RadioSample[];
  networks: (Network & { wlanId: string | null })[];
  clients: ClientSample[];
}

export interface SampleContext {
  time: number;
  zoneId: string | null;
  wlanIdOf(network: Network): string | null;
}

/** Uptime measures the gap as the AP lived it, whatever the clocks or the link did meanwhile. */
function gapSince(before: Sample, { uptime }: Report, time: number) {
  const elapsed = (time - before.time) / 1000;
  if (uptime === null || before.uptime === null) return { seconds: elapsed, rebooted: false };
  const rebooted = uptime < before.uptime || uptime + SLACK_SECONDS < elapsed;
  return { seconds: rebooted ? uptime : uptime - before.uptime, rebooted };
}

function radioSample(
  { ownUtilization, ...radio }: ReportedRadio,
  before?: RadioSample,
): RadioSample {
  // The counters belong to a channel.
  const [busy = null, rx = null, tx = null] = before?.channel === radio.channel
    ? airtimeShares(before.airtime, radio.airtime)
    : [];
  return {
    ...radio,
    channelUtilization: radio.airtime.busy === null ? ownUtilization : busy,
    rxChannelUtilization: rx,
    txChannelUtilization: tx,
  };
}

function associatedAnew(now: number | null, before: number | null, gap: number): boolean {
  if (now === null || before === null) return false;
  return now < before || (now <= gap + SLACK_SECONDS && now < before + gap - SLACK_SECONDS);
}

function sampleOf(
  client: ReportedClient,
  associatedAt: number,
  seconds: number | null,
  added: Counters,
): ClientSample {
  return { associatedAt, seconds, added, ...client };
}

function clientSample(
  client: ReportedClient,
  before: ClientSample | undefined,
  time: number,
  gap: number | null,
): ClientSample {
  const { connected, total } = client;
  if (before && gap !== null && !associatedAnew(connected, before.connected, gap)) {
    const counted = advance(before.total, total);
    const sample = sampleOf(client, before.associatedAt, gap, counted?.added ?? UNKNOWN);
    sample.ip ??= before.ip;
    sample.total = counted?.total ?? total;
    return sample;
  }
  // The counters of a client that came within the gap have counted nothing else.
  const isNew = gap !== null && connected !== null && connected <= gap + SLACK_SECONDS;
  const associatedAt = time - Math.round((connected ?? 0) * 1000);
  return sampleOf(client, associatedAt, isNew ? connected : null, isNew ? total : UNKNOWN);
}

/** Finds, in a sample, the client that is on the same SSID and radio as one of another report. */
export function counterparts(
  sample: Sample | null,
  { networks }: Pick<Report, "networks">,
): (client: ReportedClient) => ClientSample | undefined {
  const clientsOn = networks.map(({ radio, ssid }) => {
    const index = sample?.networks.findIndex((other) =>
      other.radio === radio && other.ssid === ssid
    );
    const byMac = new Map<string, ClientSample>();
    for (const client of sample?.clients ?? []) {
      if (client.network === index) byMac.set(client.mac, client);
    }
    return byMac;
  });
  return ({ network, mac }) => clientsOn[network]!.get(mac);
}

export function nextSample(before: Sample | null, report: Report, context: SampleContext): Sample {
  const { time, zoneId, wlanIdOf } = context;
  const { seconds = null, rebooted = false } = before ? gapSince(before, report, time) : {};
  const earlier = rebooted ? null : before;
  const known = counterparts(earlier, report);
  return {
    time,
    zoneId,
    uptime: report.uptime,
    seconds,
    radios: report.radios.map((radio) =>
      radioSample(radio, earlier?.radios.find((other) => other.radio === radio.radio))
    ),
    networks: report.networks.map((network) => ({ ...network, wlanId: wlanIdOf(network) })),
    clients: report.clients
      .map((client) => clientSample(client, known(client), time, seconds)),
  };
}
