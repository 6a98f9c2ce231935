import { z } from "zod";
import { Conflict, OnConflict, planRevert } from "../../../app/history/revert.ts";
import { submitEdits } from "../../../app/network/change-sets.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Refusal } from "../../../domain/shared/errors.ts";
import { counted } from "../../../domain/shared/text.ts";
import { requireMatch } from "../../../projections/network/etags.ts";
import type { Api } from "../api.ts";
import { PageQuery } from "../paging.ts";
import { ChangeReport } from "../schemas.ts";
import { reporting, type Submission, SubmitQuery } from "./change-sets.ts";
import type { HistoryTools } from "./history.ts";
import { Id } from "./kpi-query.ts";

export const RevertReport = ChangeReport.extend({
  conflicts: z.object({
    total: z.int(),
    blocking: z.int().describe("Those for which it would be refused"),
    items: z.array(Conflict).describe("The first 100"),
  }),
}).meta({ id: "RevertReport" });
export type RevertReport = z.infer<typeof RevertReport>;

const params = z.object({ id: Id.describe("An entry's `change`") });
const onConflict = OnConflict.default("refuse").describe(
  "For a value that was changed again: refuse all of it, keep that value, or overwrite it",
);

function refusalFor({ blocking, items: [first] }: RevertReport["conflicts"]): Refusal {
  const later = first!.later.at(-1);
  return new Refusal(
    "conflict",
    `${counted(blocking, "conflict")} with later changes. The first: ${first!.message}` +
      `${later ? ` (${later.time}: ${later.sentence})` : "."} The preview lists them; ` +
      `onConflict (--on-conflict) can be keep${first!.overwritable ? " or overwrite" : ""}`,
  );
}

export function addRevertRoutes(
  api: Api,
  services: Services,
  { search, replays }: HistoryTools,
): void {
  async function revert(id: string, choice: OnConflict, call: Submission): Promise<RevertReport> {
    const { edits, conflicts, etag } = await replays.run(() =>
      planRevert(services, search, id, choice)
    );
    requireMatch(call.ifMatch, etag, "The network");
    if (!call.query.dryRun && conflicts.blocking > 0) throw refusalFor(conflicts);
    const locate = (index: number): string => `${edits[index]!.kind} ${edits[index]!.id}`;
    const report = await reporting(
      services,
      { ...call, ifMatch: etag },
      (options) =>
        submitEdits(services, { edits, locate }, { ...options, reverts: id }, call.origin),
    );
    return { ...report, conflicts };
  }

  api.add({
    route: "GET /change-sets/{id}/revert",
    id: "previewRevert",
    summary: "Show what taking back an edit or a change set would do, and what is in the way",
    role: "auditor",
    params,
    query: PageQuery.extend({ onConflict }),
    returns: RevertReport,
  }, ({ params, query, ...call }) =>
    revert(params.id, query.onConflict, {
      ...call,
      query: { ...query, dryRun: true, inBatches: true },
      caller: { role: "administrator" },
    }));

  api.add({
    route: "POST /change-sets/{id}/revert",
    id: "revertChangeSet",
    summary: "Take back an edit or a change set, as a new change set",
    role: "operator",
    conditional: true,
    params,
    query: SubmitQuery.extend({ onConflict }),
    returns: RevertReport,
  }, (call) => revert(call.params.id, call.query.onConflict, call));
}
