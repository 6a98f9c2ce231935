import * as esdb from "@eventstore/db-client";
import type { Attempt } from "./connection.ts";
import { readStream } from "./reads.ts";

export const MARKER_STREAM = "airledger";

const FORMAT_VERSION = 1;
/** Earlier servers do not say when a subscription has caught up. */
const TOO_OLD = /^(2[0-2]\.|23\.\d\.)/;

async function checkServerVersion({ client }: Attempt): Promise<void> {
  const { capabilities } = client as unknown as {
    capabilities: Promise<{ serverVersion: string }>;
  };
  const { serverVersion } = await capabilities.catch((error: Error) => {
    throw esdb.convertToCommandError(error);
  });
  if (TOO_OLD.test(serverVersion)) {
    throw new Error(`EventStoreDB ${serverVersion} is too old; 23.10 or later is needed`);
  }
}

/** Finds or writes the event that starts a log and names its format. Gives its position. */
export async function markLog(attempt: Attempt, stream: string): Promise<esdb.Position> {
  const read = async () => (await readStream(attempt, stream, { limit: 1 }))[0];
  let marker = await read();
  await checkServerVersion(attempt);
  if (!marker) {
    const event = esdb.jsonEvent({ type: "LogCreated", data: { format: FORMAT_VERSION } });
    await attempt.client
      .appendToStream(stream, event, { ...attempt.options, expectedRevision: esdb.NO_STREAM })
      .catch((error: unknown) => {
        if (!(error instanceof esdb.WrongExpectedVersionError)) throw error;
      });
    marker = await read();
  }
  const { format } = (marker?.data ?? {}) as { format?: unknown };
  if (format !== FORMAT_VERSION || !marker?.position) {
    throw new Error(
      `The log in EventStoreDB has format ${format}, and this release reads ${FORMAT_VERSION}`,
    );
  }
  return marker.position;
}

export type MigrationMark = "MigrationStarted" | "MigrationFinished";

export async function markMigration(
  { client, options }: Attempt,
  stream: string,
  type: MigrationMark,
): Promise<void> {
  await client.appendToStream(stream, esdb.jsonEvent({ type, data: {} }), options);
}

export async function isHalfMigrated(attempt: Attempt, stream: string): Promise<boolean> {
  const [last] = await readStream(attempt, stream, { backwards: true, limit: 1 });
  return last?.type === "MigrationStarted";
}
