import { accessPointEvents } from "./access-point/events.ts";
import { pingEvents } from "./agent/pings.ts";
import type { EventOf, Fact, RecordedEvent, Upcasters } from "./shared/event.ts";
import { fileEvents } from "./floor-plans/events.ts";
import { clientEvents, kpiEvents } from "./kpis/events.ts";
import { RAW } from "./kpis/tiers.ts";
import { messageEvents } from "./messages/events.ts";
import { heartbeatEvents } from "./nodes/events.ts";
import { refusalEvents } from "./refusals/events.ts";
import { scanEvents } from "./scans/events.ts";
import * as streams from "./streams.ts";
import { CONCEPT_LIST, conceptEvents } from "./concepts.ts";

/** The current shape of every event. */
export const eventShapes = {
  ...conceptEvents,
  ...accessPointEvents,
  ...messageEvents,
  ...scanEvents,
  ...kpiEvents,
  ...pingEvents,
  ...clientEvents,
  ...fileEvents,
  ...heartbeatEvents,
  ...refusalEvents,
};

export type DomainEvent = EventOf<typeof eventShapes>;
export type EventType = DomainEvent["type"];

/** Narrows an event that is in its current shape to some of the types. */
export function isOfType<Event extends Fact, const Type extends EventType>(
  event: Event,
  types: readonly Type[],
): event is Event & Extract<DomainEvent, { type: Type }> {
  return types.includes(event.type as Type);
}

const UPCASTERS: Upcasters = Object.assign(
  {},
  ...CONCEPT_LIST.map(([, { upcasters }]) => upcasters),
);

export const UPCASTER_COUNT = Object.values(UPCASTERS).flat().length;

export function currentVersion(type: string, upcasters: Upcasters = UPCASTERS): number {
  return (upcasters[type]?.length ?? 0) + 1;
}

/** Brings a stored event to the current shape. The stored one is never rewritten. */
export function upcast(event: RecordedEvent, upcasters: Upcasters = UPCASTERS): RecordedEvent {
  const { type, metadata } = event;
  const version = currentVersion(type, upcasters);
  if (!Object.hasOwn(eventShapes, type) || metadata.version > version) {
    throw new Error(
      `Cannot read event ${event.revision} of stream ${event.stream}: ` +
        `${type} version ${metadata.version} was written by a newer release of Airledger`,
    );
  }
  if (metadata.version === version) return event;
  const steps = upcasters[type]?.slice(metadata.version - 1) ?? [];
  const data = steps.reduce((data, step) => step(data), event.data);
  return { ...event, data, metadata: { ...metadata, version } };
}

const SHAPES_BY_CATEGORY = {
  ...Object.fromEntries(CONCEPT_LIST.map(([, { stream, events }]) => [stream, events])),
  [streams.ACCESS_POINT_CATEGORY]: accessPointEvents,
  [streams.MESSAGES_CATEGORY]: messageEvents,
  [streams.SCANS_CATEGORY]: scanEvents,
  [streams.PINGS_CATEGORY]: pingEvents,
  [RAW.category]: { KpiSampleRecorded: kpiEvents.KpiSampleRecorded },
  [streams.HEARTBEATS_STREAM]: heartbeatEvents,
  [streams.REFUSALS_STREAM]: refusalEvents,
};

/** The category of the streams that hold events of this type, if a serial tells which of them. */
export function categoryOfType(type: EventType): string | undefined {
  return Object.entries(SHAPES_BY_CATEGORY).find(([, shapes]) => type in shapes)?.[0];
}
