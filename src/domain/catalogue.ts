import { accessPointEvents } from "./access-point/events.ts";
import { accountEvents } from "./accounts/events.ts";
import { pingEvents } from "./agent/pings.ts";
import { auditEvents } from "./audit/events.ts";
import { discoveryEvents } from "./discovery/events.ts";
import type { EventOf, Fact, RecordedEvent } from "./shared/event.ts";
import { firmwareEvents } from "./firmware/events.ts";
import { fileEvents, floorPlanEvents } from "./floor-plans/events.ts";
import { gatewayEvents } from "./gateways/events.ts";
import { clientEvents, kpiEvents } from "./kpis/events.ts";
import { RAW } from "./kpis/tiers.ts";
import { messageEvents } from "./messages/events.ts";
import { networkEvents } from "./network/events.ts";
import { networkUpcasters } from "./network/upcasters.ts";
import { heartbeatEvents, nodeEvents } from "./nodes/events.ts";
import { noticeEvents } from "./notices/events.ts";
import { pkiEvents } from "./pki/events.ts";
import { refusalEvents } from "./refusals/events.ts";
import { scanEvents } from "./scans/events.ts";
import * as streams from "./streams.ts";

/** The current shape of every event. */
export const eventShapes = {
  ...networkEvents,
  ...accessPointEvents,
  ...messageEvents,
  ...scanEvents,
  ...kpiEvents,
  ...pingEvents,
  ...clientEvents,
  ...noticeEvents,
  ...floorPlanEvents,
  ...fileEvents,
  ...firmwareEvents,
  ...discoveryEvents,
  ...gatewayEvents,
  ...accountEvents,
  ...pkiEvents,
  ...nodeEvents,
  ...heartbeatEvents,
  ...refusalEvents,
  ...auditEvents,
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

/** For each type, the steps from version 1 to 2, from 2 to 3, and so on. */
export type Upcasters = Partial<Record<string, ((data: unknown) => unknown)[]>>;

const UPCASTERS: Upcasters = networkUpcasters;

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
  [streams.NETWORK_STREAM]: networkEvents,
  [streams.ACCESS_POINT_CATEGORY]: accessPointEvents,
  [streams.MESSAGES_CATEGORY]: messageEvents,
  [streams.SCANS_CATEGORY]: scanEvents,
  [streams.PINGS_CATEGORY]: pingEvents,
  [RAW.category]: { KpiSampleRecorded: kpiEvents.KpiSampleRecorded },
  [streams.NOTICES_STREAM]: noticeEvents,
  [streams.FLOOR_PLANS_STREAM]: floorPlanEvents,
  [streams.FIRMWARE_STREAM]: firmwareEvents,
  [streams.DISCOVERY_STREAM]: discoveryEvents,
  [streams.GATEWAYS_STREAM]: gatewayEvents,
  [streams.ACCOUNTS_STREAM]: accountEvents,
  [streams.PKI_STREAM]: pkiEvents,
  [streams.NODES_STREAM]: nodeEvents,
  [streams.HEARTBEATS_STREAM]: heartbeatEvents,
  [streams.REFUSALS_STREAM]: refusalEvents,
  [streams.AUDIT_STREAM]: auditEvents,
};

/** The category of the streams that hold events of this type, if a serial tells which of them. */
export function categoryOfType(type: EventType): string | undefined {
  return Object.entries(SHAPES_BY_CATEGORY).find(([, shapes]) => type in shapes)?.[0];
}
