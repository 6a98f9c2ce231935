import { z } from "zod";
import { Band, perBand } from "../../domain/shared/band.ts";
import { isoTime } from "../../domain/shared/event.ts";
import type { ClientSample, Sample } from "../../domain/kpis/sample.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { GROUP, groupFigures, SideBySide } from "./figures.ts";
import {
  type AccessPointKpis,
  clientKpis,
  type Gains,
  GroupKpis,
  groupKpis,
  radioKpis,
  type SampleKpis,
} from "./views.ts";

const FRESH_FOR = 5 * MINUTE;

/** The last sample of each AP whose figures are current, by serial. */
export type Snapshot = Map<string, Sample>;

export function isFresh(models: Models, serial: string, sample: Sample, now: number): boolean {
  return accessPointState(models, serial).session !== null && now - sample.time < FRESH_FOR;
}

export function gainsOf(models: Models, serial: string): Gains {
  const { antennaGain } = settingsOf(models.network);
  const model = accessPointState(models, serial).capabilities?.compatible ?? "";
  return Object.hasOwn(antennaGain, model) ? antennaGain[model]! : {};
}

export function totalKpis(sample: Sample | null): GroupKpis {
  return groupKpis(sample ? groupFigures(sample, sample.radios, sample.clients) : GROUP.empty());
}

export function sampleKpis(serial: string, sample: Sample | null, gains: Gains = {}): SampleKpis {
  const radios = sample?.radios.map((radio) => radioKpis(sample, radio, gains)) ?? [];
  return {
    serial,
    time: sample && isoTime(sample.time),
    intervalSeconds: sample?.seconds ?? null,
    channels: perBand((band) => radios.find((radio) => radio.band === band)?.channel ?? null),
    total: totalKpis(sample),
    radios,
    clients: sample?.clients.map((client) => clientKpis(serial, sample, client)) ?? [],
  };
}

export function accessPointKpis(
  models: Models,
  serial: string,
  sample: Sample | null,
  now: number,
): AccessPointKpis {
  const stale = !sample || !isFresh(models, serial, sample, now);
  return { ...sampleKpis(serial, sample, gainsOf(models, serial)), stale };
}

export interface Sighting {
  serial: string;
  sample: Sample;
  client: ClientSample;
}

/** Each client once, by MAC. An AP goes on listing a client that has roamed away for a while. */
export function sightings(snapshot: Snapshot): Map<string, Sighting> {
  const latest = new Map<string, Sighting>();
  for (const [serial, sample] of snapshot) {
    for (const client of sample.clients) {
      const rival = latest.get(client.mac)?.client;
      if (!rival || rival.associatedAt < client.associatedAt) {
        latest.set(client.mac, { serial, sample, client });
      }
    }
  }
  return latest;
}

export interface Scope {
  zoneId?: string;
  wlanId?: string;
  band?: Band;
}

export function inScope(
  { zoneId, wlanId, band }: Scope,
  sample: Sample,
  client: ClientSample,
): boolean {
  const network = sample.networks[client.network]!;
  return (!zoneId || sample.zoneId === zoneId) && (!wlanId || network.wlanId === wlanId) &&
    (!band || network.band === band);
}

export const ScopeKpis = GroupKpis.extend({
  reportingAccessPoints: z.int(),
  clientsByBand: z.record(Band, z.int()),
}).meta({ id: "ScopeKpis" });
export type ScopeKpis = z.infer<typeof ScopeKpis>;

/** The current figures of a zone, a WLAN or the whole fleet. */
export function scopeKpis(snapshot: Snapshot, scope: Scope): ScopeKpis {
  const current = sightings(snapshot);
  const together = new SideBySide();
  const clientsByBand = perBand(() => 0);
  let reportingAccessPoints = 0;
  for (const sample of snapshot.values()) {
    if (scope.zoneId && sample.zoneId !== scope.zoneId) continue;
    if (scope.wlanId && sample.networks.every(({ wlanId }) => wlanId !== scope.wlanId)) continue;
    const clients = sample.clients
      .filter((client) =>
        current.get(client.mac)!.sample === sample && inScope(scope, sample, client)
      );
    // Airtime and noise belong to a radio, and cannot be shared out among its WLANs.
    together.add(groupFigures(sample, scope.wlanId ? [] : sample.radios, clients));
    reportingAccessPoints++;
    for (const { network } of clients) {
      const { band } = sample.networks[network]!;
      if (band) clientsByBand[band]++;
    }
  }
  return { reportingAccessPoints, clientsByBand, ...groupKpis(together.figures()) };
}
