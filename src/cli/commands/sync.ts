import type { Command } from "commander";
import type { Page } from "../../adapters/http/paging.ts";
import type { SyncDiff, SyncView } from "../../adapters/http/schemas.ts";
import type { ApiClient } from "../api-client.ts";
import { counted, differenceLine, groupedLines } from "../change-report.ts";
import { printable } from "../output.ts";
import { type Remote, remote } from "../remote.ts";

function status({ enabled, pausedSince }: SyncView): string {
  return enabled ? "Sync is enabled." : `Sync is paused, since ${pausedSince}.`;
}

/** The tag is read first, so an edit made during the reading makes it stale and not wrong. */
async function wholeDiff(api: ApiClient): Promise<Page<SyncDiff> & { etag: string }> {
  const { etag } = await api.send<SyncView>("GET", "/sync");
  return { etag, ...await api.list<SyncDiff>("/sync/diff") };
}

function diffText({ etag, items }: Page<SyncDiff> & { etag: string }): string {
  if (items.length === 0) return "No AP awaits a configuration.";
  const lines = groupedLines(items, ({ runningUuid, diff }) => {
    if (runningUuid === null) return ["Its whole configuration, which `ap expected` shows"];
    return diff.length > 0 ? diff.map(differenceLine) : ["What it runs already, once more"];
  });
  const heading = `At ${etag}, a configuration awaits ${counted(items.length, "AP")}.`;
  return [heading, ...lines].map(printable).join("\n");
}

export function addSyncCommands(program: Command): void {
  const group = program.command("sync").description(
    "hold configurations back, review and send them",
  );
  remote(
    group.command("status").description("show whether they are being sent"),
    ({ api }) => api.send<SyncView>("GET", "/sync"),
    status,
  );
  remote(
    group.command("pause").description("send none until sync is enabled"),
    ({ api }) => api.send<SyncView>("POST", "/sync/pause"),
    status,
  );
  remote(
    group.command("diff").description("show how each AP would change"),
    ({ api }) => wholeDiff(api),
    diffText,
  );
  remote(
    group.command("enable").description("send what is waiting, and every later change")
      .option("--if-match <etag>", "only if nothing was edited since the diff that gave this"),
    ({ api, options }: Remote<{ ifMatch?: string }>) =>
      api.send<SyncView>("POST", "/sync/enable", undefined, options),
    status,
  );
}
