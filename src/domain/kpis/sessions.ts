import { isoTime } from "../shared/event.ts";
import type { Association, ClientEvent } from "./events.ts";
import { type ClientSample, counterparts, type Sample } from "./sample.ts";

export function associationOf(serial: string, sample: Sample, client: ClientSample): Association {
  return {
    mac: client.mac,
    serial,
    ...sample.networks[client.network]!,
    ip: client.ip,
    startedAt: isoTime(client.associatedAt),
    lastSeenAt: isoTime(sample.time),
    bytesToClient: client.total.txBytes,
    bytesFromClient: client.total.rxBytes,
  };
}

function onlyIn(serial: string, sample: Sample | null, other: Sample | null): Association[] {
  if (!sample) return [];
  const inOther = counterparts(other, sample);
  return sample.clients.filter((client) => inOther(client)?.associatedAt !== client.associatedAt)
    .map((client) => associationOf(serial, sample, client));
}

/** The sessions that ended and began between two samples. */
export function sessionChanges(serial: string, before: Sample | null, now: Sample): ClientEvent[] {
  return [
    ...onlyIn(serial, before, now).map((data) => ({ type: "ClientLeft", data } as const)),
    ...onlyIn(serial, now, before).map((data) => ({ type: "ClientAssociated", data } as const)),
  ];
}
