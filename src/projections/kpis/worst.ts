import { z } from "zod";
import type { Models } from "../models/models.ts";
import { derivedFor, GROUP, radioFigures } from "./figures.ts";
import { gainsOf, inScope, type Scope, type Sighting, sightings, type Snapshot } from "./latest.ts";
import { ClientKpis, clientKpis, RadioKpis, radioKpis } from "./views.ts";

/** 1 where more is worse, and -1 where less is. */
const RADIO_METRICS = {
  channelUtilization: 1,
  clientCount: 1,
  noiseFloor: 1,
  packetLoss: 1,
  snr: -1,
  rssi: -1,
  mcs: -1,
} as const;
const CLIENT_METRICS = { snr: -1, rssi: -1, txPer: 1, txLinkSpeed: -1 } as const;

const namesOf = <Name extends string>(metrics: Record<Name, number>) =>
  z.enum(Object.keys(metrics) as [Name]);

export const RadioMetric = namesOf(RADIO_METRICS);
export const ClientMetric = namesOf(CLIENT_METRICS);

export const WorstAccessPoint = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  value: z.number(),
  radio: RadioKpis.describe("Its worst radio"),
}).meta({ id: "WorstAccessPoint" });
export type WorstAccessPoint = z.infer<typeof WorstAccessPoint>;

export const WorstClient = z.object({ value: z.number(), ...ClientKpis.shape })
  .meta({ id: "WorstClient" });
export type WorstClient = z.infer<typeof WorstClient>;

/** Those with a known value, the worst first. */
function ranked<Item>(items: Iterable<Item>, sign: number, valueOf: (item: Item) => number | null) {
  const valued = [...items].flatMap((item) => {
    const value = valueOf(item);
    return value === null ? [] : [{ item, value }];
  });
  return valued.sort((a, b) => sign * (b.value - a.value));
}

interface Ranking<Metric> extends Scope {
  metric: Metric;
  limit: number;
}

export function worstAccessPoints(
  models: Models,
  snapshot: Snapshot,
  { metric, limit, zoneId, band }: Ranking<z.infer<typeof RadioMetric>>,
): WorstAccessPoint[] {
  const radios = [...snapshot].filter(([, sample]) => !zoneId || sample.zoneId === zoneId)
    .flatMap(([serial, sample]) => sample.radios.map((radio) => ({ serial, sample, radio })))
    .filter(({ radio }) => !band || radio.band === band);
  const order = ranked(
    radios,
    RADIO_METRICS[metric],
    ({ sample, radio }) => GROUP.mean(radioFigures(sample, radio), metric),
  );
  const worstOfEach = [...Map.groupBy(order, ({ item }) => item.serial).values()].map(([first]) =>
    first!
  );
  return worstOfEach.slice(0, limit).map(({ item: { serial, sample, radio }, value }) => ({
    serial,
    name: models.network.accessPoints.get(serial)?.name ?? null,
    value,
    radio: radioKpis(sample, radio, gainsOf(models, serial)),
  }));
}

export function worstClients(
  snapshot: Snapshot,
  { metric, limit, ...scope }: Ranking<z.infer<typeof ClientMetric>>,
): WorstClient[] {
  const valueOf = ({ sample, client }: Sighting): number | null =>
    metric === "snr" || metric === "txPer" ? derivedFor(sample, client)[metric] : client[metric];
  const clients = sightings(snapshot).values().filter(({ sample, client }) =>
    inScope(scope, sample, client)
  );
  return ranked(clients, CLIENT_METRICS[metric], valueOf).slice(0, limit)
    .map(({ item: { serial, sample, client }, value }) => ({
      value,
      ...clientKpis(serial, sample, client),
    }));
}
