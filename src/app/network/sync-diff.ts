import { z } from "zod";
import { isFinal } from "../../domain/access-point/push-plan.ts";
import { accessPointStream } from "../../domain/streams.ts";
import { diff, Difference } from "../../projections/shared/diff.ts";
import { expectedConfig } from "../../projections/expected-state/expected-config.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { configOf } from "../runtime/log-reading.ts";
import { eventAt } from "../runtime/log-reading.ts";
import type { Services } from "../runtime/services.ts";

export const SyncDiff = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  online: z.boolean(),
  runningUuid: z.int().nullable()
    .describe("Null if it runs nothing from this controller; the diff then holds everything"),
  diff: z.array(Difference),
}).meta({ id: "SyncDiff" });
export type SyncDiff = z.infer<typeof SyncDiff>;

/** Whether an AP is to be sent its configuration, as soon as it is online and sync is enabled. */
export function awaitsPush(models: Models, serial: string): boolean {
  const expected = expectedConfig(models, serial);
  const state = accessPointState(models, serial);
  return expected !== null &&
    !(state.lastPush && isFinal(state, state.lastPush, expected.fingerprint));
}

/** From the last configuration that an AP applied to the one that it should run. */
export async function syncDiff({ ledger, store }: Services, serial: string): Promise<SyncDiff> {
  const { models } = ledger;
  const expected = expectedConfig(models, serial)?.config;
  const name = models.network.accessPoints.get(serial)?.name ?? null;
  const online = accessPointState(models, serial).session !== null;
  const revision = models.configRevisions.get(serial)?.running ?? null;
  const stream = accessPointStream(serial);
  const sent = revision === null ? undefined : await eventAt(store, { stream, revision });
  const runningUuid = (sent?.data as { uuid: number } | undefined)?.uuid ?? null;
  return { serial, name, online, runningUuid, diff: diff(configOf(sent), expected) };
}
