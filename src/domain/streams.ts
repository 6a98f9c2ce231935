export const NETWORK_STREAM = "network";
export const ACCOUNTS_STREAM = "accounts";
export const PKI_STREAM = "pki";
export const NODES_STREAM = "nodes";
export const REFUSALS_STREAM = "refusals";
export const HEARTBEATS_STREAM = "heartbeats";

export const ACCESS_POINT_CATEGORY = "ap";
export const MESSAGES_CATEGORY = "messages";
export const SCANS_CATEGORY = "scans";

const SINGLE_STREAMS = [
  NETWORK_STREAM,
  ACCOUNTS_STREAM,
  PKI_STREAM,
  NODES_STREAM,
  REFUSALS_STREAM,
  HEARTBEATS_STREAM,
];
export const PER_ACCESS_POINT = [ACCESS_POINT_CATEGORY, MESSAGES_CATEGORY, SCANS_CATEGORY];

export const STREAM_NAME = new RegExp(
  `^(${SINGLE_STREAMS.join("|")}|(${PER_ACCESS_POINT.join("|")})-[0-9a-f]{12})$`,
);
export const STREAM_FORMS = [
  ...SINGLE_STREAMS,
  ...PER_ACCESS_POINT.map((name) => `${name}-<serial>`),
].join(", ");

/** Streams that never expire. Only these feed the read models, so replay always agrees. */
export const PERMANENT_CATEGORIES = [
  NETWORK_STREAM,
  ACCOUNTS_STREAM,
  PKI_STREAM,
  NODES_STREAM,
  ACCESS_POINT_CATEGORY,
];

export function accessPointStream(serial: string): string {
  return `${ACCESS_POINT_CATEGORY}-${serial}`;
}

export function messagesStream(serial: string): string {
  return `${MESSAGES_CATEGORY}-${serial}`;
}

export function scansStream(serial: string): string {
  return `${SCANS_CATEGORY}-${serial}`;
}

/** What precedes the first hyphen. */
export function categoryOf(stream: string): string {
  return stream.split("-", 1)[0]!;
}

/** The serial that an event concerns, by its stream or its data. */
export function serialOf(event: { stream: string; data: unknown }): string | null {
  const category = categoryOf(event.stream);
  if (PER_ACCESS_POINT.includes(category)) {
    return event.stream.slice(category.length + 1);
  }
  return (event.data as { serial?: string | null }).serial ?? null;
}
