import { sha256 } from "./shared/fingerprint.ts";
import { type Tier, TIERS } from "./kpis/tiers.ts";
import { CONCEPT_LIST, CONCEPTS } from "./concepts.ts";

export const NETWORK_STREAM = CONCEPTS.network.stream;
export const ACCOUNTS_STREAM = CONCEPTS.accounts.stream;
export const PKI_STREAM = CONCEPTS.pki.stream;
export const NODES_STREAM = CONCEPTS.nodes.stream;
export const NOTICES_STREAM = CONCEPTS.notices.stream;
export const FLOOR_PLANS_STREAM = CONCEPTS.floorPlans.stream;
export const FIRMWARE_STREAM = CONCEPTS.firmware.stream;
export const DISCOVERY_STREAM = CONCEPTS.discovery.stream;
export const GATEWAYS_STREAM = CONCEPTS.gateways.stream;
export const AUDIT_STREAM = CONCEPTS.audit.stream;
export const REFUSALS_STREAM = "refusals";
export const HEARTBEATS_STREAM = "heartbeats";

export const ACCESS_POINT_CATEGORY = "ap";
export const MESSAGES_CATEGORY = "messages";
export const SCANS_CATEGORY = "scans";
export const PINGS_CATEGORY = "pings";
export const CLIENTS_CATEGORY = "clients";
export const FILES_CATEGORY = "file";
const KPI_CATEGORIES = TIERS.map(({ category }) => category);

/** Stands in place of a serial for the figures of all APs together. */
export const FLEET = "fleet";

export const PERMANENT_STREAMS = CONCEPT_LIST.map(([, { stream }]) => stream);
const SINGLE_STREAMS = [...PERMANENT_STREAMS, REFUSALS_STREAM, HEARTBEATS_STREAM];
export const PER_ACCESS_POINT = [ACCESS_POINT_CATEGORY, MESSAGES_CATEGORY, SCANS_CATEGORY];

export const BY_SERIAL = [...PER_ACCESS_POINT, PINGS_CATEGORY, ...KPI_CATEGORIES];

export const STREAM_NAME = new RegExp(`^(${
  [
    ...SINGLE_STREAMS,
    `(${BY_SERIAL.join("|")})-[0-9a-f]{12}`,
    `(${KPI_CATEGORIES.join("|")})-${FLEET}`,
    `${CLIENTS_CATEGORY}-[0-9a-f]{3}`,
  ].join("|")
})$`);
export const STREAM_FORMS = [...SINGLE_STREAMS, ...BY_SERIAL.map((name) => `${name}-<serial>`)]
  .join(", ");

/** Streams that never expire. Only these feed the read models, so replay always agrees. */
export const PERMANENT_CATEGORIES = [...PERMANENT_STREAMS, ACCESS_POINT_CATEGORY];

export const ALL_CATEGORIES = [...SINGLE_STREAMS, ...BY_SERIAL, CLIENTS_CATEGORY, FILES_CATEGORY];

export function accessPointStream(serial: string): string {
  return `${ACCESS_POINT_CATEGORY}-${serial}`;
}

export function messagesStream(serial: string): string {
  return `${MESSAGES_CATEGORY}-${serial}`;
}

export function scansStream(serial: string): string {
  return `${SCANS_CATEGORY}-${serial}`;
}

export function pingsStream(serial: string): string {
  return `${PINGS_CATEGORY}-${serial}`;
}

export function kpiStream({ category }: Tier, serialOrFleet: string): string {
  return `${category}-${serialOrFleet}`;
}

/** Clients share 4,096 streams: with one each, a MAC would outlive its events in the stream's name. */
export function clientsStream(mac: string): string {
  return `${CLIENTS_CATEGORY}-${sha256(mac).slice(0, 3)}`;
}

export function fileStream(id: string): string {
  return `${FILES_CATEGORY}-${id}`;
}

/** What precedes the first hyphen. */
export function categoryOf(stream: string): string {
  return stream.split("-", 1)[0]!;
}

/** The serial that an event concerns, by its stream or its data. */
export function serialOf(event: { stream: string; data: unknown }): string | null {
  const category = categoryOf(event.stream);
  const subject = event.stream.slice(category.length + 1);
  if (BY_SERIAL.includes(category)) return subject === FLEET ? null : subject;
  return (event.data as { serial?: string | null }).serial ?? null;
}
