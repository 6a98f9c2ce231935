import { z } from "zod";
import { awaitsPush, syncDiff } from "../../../app/network/sync-diff.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { syncPausedSince } from "../../../domain/network/state.ts";
import { networkEtag, requireMatch } from "../../../projections/network/etags.ts";
import type { Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { PageQuery, paginate } from "../paging.ts";
import { SyncDiff, SyncView } from "../schemas.ts";

function syncView(models: Models): SyncView {
  const pausedSince = syncPausedSince(models.network);
  return { enabled: pausedSince === null, pausedSince, etag: networkEtag(models) };
}

export function addSyncReadings(api: Api): void {
  api.addReading({
    route: "GET /sync",
    id: "getSync",
    summary: "Show whether configurations are being sent",
    returns: SyncView,
  }, ({ models }) => syncView(models));
}

export function addSyncRoutes(api: Api, services: Services): void {
  const { ledger } = services;
  const { models } = ledger;

  const show = (): SyncView => syncView(models);

  api.add({
    route: "POST /sync/pause",
    id: "pauseSync",
    summary: "Send no configuration to any AP until sync is enabled. Edits go on being recorded",
    role: "operator",
    returns: SyncView,
  }, async ({ origin }) => {
    await ledger.execute("network", { type: "SetSync", enabled: false }, origin);
    return show();
  });

  api.add({
    route: "GET /sync/diff",
    id: "getSyncDiff",
    summary:
      "For each AP that awaits a configuration, how it differs from the one that the AP runs",
    role: "auditor",
    query: PageQuery,
    returns: z.object({
      etag: SyncView.shape.etag,
      total: z.int(),
      items: z.array(SyncDiff),
      next: z.string().nullable(),
    }),
  }, async ({ query }) => {
    const etag = networkEtag(models);
    const waiting = [...models.network.accessPoints].filter(([serial]) =>
      awaitsPush(models, serial)
    );
    const { items, next } = paginate(waiting, query, ({ serial }) => syncDiff(services, serial));
    return { etag, total: waiting.length, items: await Promise.all(items), next };
  });

  api.add({
    route: "POST /sync/enable",
    id: "enableSync",
    summary: "Send what is waiting. With the diff's ETag, only if nothing was edited since",
    role: "operator",
    conditional: true,
    returns: SyncView,
  }, async ({ ifMatch, origin }) => {
    const guard = (): void => requireMatch(ifMatch, networkEtag(models), "The network");
    await ledger.execute("network", { type: "SetSync", enabled: true }, origin, guard);
    return show();
  });
}
