import { z } from "zod";
import type { Caller } from "../../../app/access/credentials.ts";
import { type ChangeSetOptions, submitPlan } from "../../../app/network/change-sets.ts";
import type { Origin } from "../../../app/runtime/origin.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { permits } from "../../../domain/accounts/model.ts";
import { Change } from "../../../domain/network/changes.ts";
import { syncPausedSince } from "../../../domain/network/state.ts";
import { planInventory } from "../../../domain/site/inventory.ts";
import { type Plan, planSite } from "../../../domain/site/site-plan.ts";
import { SingleLine } from "../../../domain/shared/text.ts";
import { networkEtag } from "../../../projections/network/etags.ts";
import { affectedBy, editedBy } from "../../../projections/preview/preview.ts";
import { describeSite } from "../../../projections/network/site-description.ts";
import { readInventory } from "../../files/inventory-csv.ts";
import { readSite, writeSite } from "../../files/site-yaml.ts";
import type { Api } from "../api.ts";
import { MAX_FILE_BYTES } from "../json-body.ts";
import { PageQuery, paginate } from "../paging.ts";
import { ChangeReport } from "../schemas.ts";

const MAX_CHANGES = 10_000;
const MAX_EDITS_SHOWN = 1_000;

const flag = (meaning: string): z.ZodType<boolean> =>
  z.enum(["true", "false"]).default("false").transform((word) => word === "true").describe(meaning);

export const SubmitQuery = PageQuery.extend({
  dryRun: flag("Preview it, and change nothing"),
  inBatches: flag("Allow several appends if it exceeds one. All of it is checked first"),
  comment: SingleLine.max(200).optional().describe("Recorded with the change set"),
});

export interface Submission {
  query: z.infer<typeof SubmitQuery>;
  ifMatch: string | undefined;
  caller: Pick<Caller, "role">;
  origin: Origin;
}

/** Submits edits as a request asks, and says what they did or would do. */
export async function reporting(
  { ledger: { models } }: Services,
  { query, ifMatch, caller }: Submission,
  submit: (options: ChangeSetOptions<ChangeReport>) => Promise<ChangeReport>,
  warnings: string[] = [],
): Promise<ChangeReport> {
  const { dryRun, inBatches, comment = null } = query;
  const report = await submit({
    dryRun,
    inBatches,
    comment,
    ifMatch,
    mayChangeSettings: permits(caller.role, "administrator"),
    report(events, after): ChangeReport {
      const edits = editedBy(events, models.network, after);
      const count = (action: string): number => edits.filter((e) => e.action === action).length;
      const affected = events.length > 0 ? affectedBy(models, after) : [];
      return {
        applied: !dryRun && events.length > 0,
        etag: networkEtag(models),
        syncEnabled: syncPausedSince(after) === null,
        warnings,
        edits: {
          created: count("create"),
          updated: count("update"),
          deleted: count("delete"),
          items: edits.slice(0, MAX_EDITS_SHOWN),
        },
        accessPoints: { total: affected.length, ...paginate(affected, query, (show) => show()) },
      };
    },
  });
  return report.applied ? { ...report, etag: networkEtag(models) } : report;
}

export function addSiteReadings(api: Api): void {
  api.addReading({
    route: "GET /site",
    id: "exportSite",
    summary: "Describe the whole site in YAML, without its secrets",
    streams: "application/yaml",
  }, ({ context, models }) =>
    context.body(writeSite(describeSite(models.network)), 200, {
      "Content-Type": "application/yaml; charset=utf-8",
      ETag: networkEtag(models),
    }));
}

export function addChangeSetRoutes(api: Api, services: Services): void {
  const { models } = services.ledger;
  const submits = { role: "operator", conditional: true, returns: ChangeReport } as const;

  const submit = (plan: Plan, call: Submission, warnings?: string[]): Promise<ChangeReport> =>
    reporting(
      services,
      call,
      (options) => submitPlan(services, plan, options, call.origin),
      warnings,
    );

  api.add({
    route: "POST /change-sets",
    id: "applyChangeSet",
    summary: "Apply a group of edits together, or preview it. A name may stand for any id",
    ...submits,
    query: SubmitQuery,
    body: z.strictObject({ changes: z.array(Change).max(MAX_CHANGES) }),
    maxBodyBytes: MAX_FILE_BYTES,
  }, (call) => {
    const locate = (index: number, field?: string): string =>
      `changes.${index}${!field ? "" : field === "id" ? ".id" : `.fields.${field}`}`;
    return submit({ changes: call.body.changes, locate }, call);
  });

  api.add({
    route: "POST /site",
    id: "applySite",
    summary: "Bring the site to what a YAML file describes, or preview that",
    ...submits,
    query: SubmitQuery.extend({ prune: flag("Delete what the file's sections do not list") }),
    uploads: "application/yaml",
  }, (call) => {
    const { site, locate } = readSite(call.file);
    return submit(planSite(models.network, site, { prune: call.query.prune, locate }), call);
  });

  api.add({
    route: "POST /access-points/import",
    id: "importAccessPoints",
    summary: "Add and update access points from a CSV file, or preview that",
    ...submits,
    query: SubmitQuery.extend({
      approve: flag("Approve them too"),
      encoding: z.string().max(40).optional().describe("A code page, such as windows-1251"),
    }),
    uploads: "text/csv",
  }, (call) => {
    const { rows, warnings } = readInventory(call.file, call.query.encoding);
    return submit(planInventory(models.network, rows, call.query), call, warnings);
  });
}
