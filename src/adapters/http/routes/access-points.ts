import { z } from "zod";
import { modelsAt } from "../../../app/history.ts";
import { newId } from "../../../app/random.ts";
import type { Services } from "../../../app/services.ts";
import { found } from "../../../domain/errors.ts";
import { AccessPointChanges, NewAccessPoint } from "../../../domain/network/access-points.ts";
import { type AccessPoint, Approval } from "../../../domain/network/model.ts";
import { Serial } from "../../../domain/serial.ts";
import { accessPointView } from "../../../projections/access-point-view.ts";
import { expectedState } from "../../../projections/expected-state/document.ts";
import { accessPointState, type Models } from "../../../projections/models.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { AccessPointView, ExpectedState } from "../schemas.ts";

export const SerialParams = z.object({ serial: Serial });

const ListQuery = PageQuery.extend({
  approval: Approval.optional(),
  online: z.enum(["true", "false"]).optional(),
  node: z.string().max(64).optional().describe("Those connected to this node"),
  search: z.string().max(64).optional().describe("Part of a name, or of a MAC in any spelling"),
});

const Instant = z.iso.datetime({ offset: true, error: "must be a time like 2026-01-31T09:00:00Z" });

function matches(models: Models, query: z.infer<typeof ListQuery>, ap: AccessPoint): boolean {
  const { session } = accessPointState(models, ap.serial);
  const search = query.search?.trim().toLowerCase();
  return (!query.approval || query.approval === ap.approval) &&
    (!query.online || query.online === String(session !== null)) &&
    (!query.node || query.node === session?.node) &&
    (!search || ap.serial.includes(search.replace(/[:.-]/g, "") || search) ||
      (ap.name ?? "").toLowerCase().includes(search));
}

export function addAccessPointRoutes(api: Api, { ledger, store }: Services): void {
  const { models } = ledger;

  api.add({
    route: "GET /access-points",
    id: "listAccessPoints",
    summary: "List access points, by serial",
    role: "auditor",
    query: ListQuery,
    returns: pageOf(AccessPointView),
  }, ({ query }) => {
    if (query.node) found(models.nodes.members, query.node, "node", "node");
    const rows = models.network.accessPoints.entries().filter(([, ap]) =>
      matches(models, query, ap)
    );
    return paginate(rows, query, ({ serial }) => accessPointView(models, serial));
  });

  api.add({
    route: "POST /access-points",
    id: "addAccessPoint",
    summary: "Add an access point, as pending",
    role: "operator",
    body: NewAccessPoint,
    returns: AccessPointView,
    status: 201,
  }, async ({ body, origin }) => {
    await ledger
      .network({ type: "AddAccessPoint", registrationId: newId(), accessPoint: body }, origin);
    return accessPointView(models, body.mac);
  });

  api.add({
    route: "GET /access-points/{serial}",
    id: "getAccessPoint",
    summary: "Show an access point",
    role: "auditor",
    params: SerialParams,
    returns: AccessPointView,
  }, ({ params }) => accessPointView(models, params.serial));

  api.add({
    route: "PATCH /access-points/{serial}",
    id: "changeAccessPoint",
    summary: "Change an access point's name, profile or radios",
    role: "operator",
    params: SerialParams,
    body: AccessPointChanges,
    returns: AccessPointView,
  }, async ({ params: { serial }, body, origin }) => {
    await ledger.network({ type: "ChangeAccessPoint", serial, changes: body }, origin);
    return accessPointView(models, serial);
  });

  api.add({
    route: "DELETE /access-points/{serial}",
    id: "deleteAccessPoint",
    summary: "Delete an access point and drop its connection; its history stays",
    role: "operator",
    params: SerialParams,
  }, async ({ params: { serial }, origin }) => {
    await ledger.network({ type: "DeleteAccessPoint", serial }, origin);
  });

  api.add(
    {
      route: "GET /access-points/{serial}/expected-state",
      id: "getExpectedState",
      summary: "Show what an access point should run, now or at a past instant",
      role: "auditor",
      params: SerialParams,
      query: z.strictObject({ at: Instant.optional() }),
      returns: ExpectedState,
    },
    async ({ params: { serial }, query: { at } }) =>
      expectedState(at ? await modelsAt(store, serial, Date.parse(at)) : models, serial),
  );
}
