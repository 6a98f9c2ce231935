import { z } from "zod";
import { applyChange } from "../../../app/network/change-sets.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { AccessPointChanges, NewAccessPoint } from "../../../domain/network/access-points.ts";
import { type AccessPoint, Approval } from "../../../domain/network/model.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { accessPointView } from "../../../projections/access-point/view.ts";
import { expectedState } from "../../../projections/expected-state/document.ts";
import { accessPointState, type Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { AccessPointView, ExpectedState } from "../schemas.ts";

export const SerialParams = z.object({ serial: Serial });

const ListQuery = PageQuery.extend({
  approval: Approval.optional(),
  online: z.enum(["true", "false"]).optional(),
  node: z.string().max(64).optional().describe("Those connected to this node"),
  profileId: z.string().max(64).optional(),
  roomId: z.string().max(64).optional(),
  search: z.string().max(64).optional().describe("Part of a name, or of a MAC in any spelling"),
});

function matches(models: Models, query: z.infer<typeof ListQuery>, ap: AccessPoint): boolean {
  const { session } = accessPointState(models, ap.serial);
  const search = query.search?.trim().toLowerCase();
  return (!query.approval || query.approval === ap.approval) &&
    (!query.online || query.online === String(session !== null)) &&
    (!query.node || query.node === session?.node) &&
    (!query.profileId || query.profileId === ap.profileId) &&
    (!query.roomId || query.roomId === ap.roomId) &&
    (!search || ap.serial.includes(search.replace(/[:.-]/g, "") || search) ||
      (ap.name ?? "").toLowerCase().includes(search));
}

export function addAccessPointReadings(api: Api): void {
  api.addReading({
    route: "GET /access-points",
    id: "listAccessPoints",
    summary: "List access points, by serial",
    query: ListQuery,
    returns: pageOf(AccessPointView),
  }, ({ query, models, now }) => {
    if (query.node) found(models.nodes.members, query.node, "node", "node");
    if (query.profileId) found(models.network.profiles, query.profileId, "profile", "profileId");
    if (query.roomId) found(models.network.rooms, query.roomId, "room", "roomId");
    const rows = models.network.accessPoints.entries().filter(([, ap]) =>
      matches(models, query, ap)
    );
    return paginate(rows, query, ({ serial }) => accessPointView(models, serial, now));
  });

  api.addReading({
    route: "GET /access-points/{serial}",
    id: "getAccessPoint",
    summary: "Show an access point",
    params: SerialParams,
    returns: AccessPointView,
  }, ({ params, models, now }) => accessPointView(models, params.serial, now));

  api.addReading({
    route: "GET /access-points/{serial}/expected-state",
    id: "getExpectedState",
    summary: "Show what an access point should run, now or at a past instant",
    params: SerialParams,
    returns: ExpectedState,
  }, ({ params, models }) => expectedState(models, params.serial));
}

export function addAccessPointRoutes(api: Api, services: Services): void {
  const { ledger: { models }, clock } = services;
  const kind = "access-point";
  const show = (serial: string): AccessPointView => accessPointView(models, serial, clock.now());

  api.add({
    route: "POST /access-points",
    id: "addAccessPoint",
    summary: "Add an access point, as pending",
    role: "operator",
    body: NewAccessPoint,
    returns: AccessPointView,
    status: 201,
  }, async ({ body, origin }) => {
    await applyChange(services, { action: "create", kind, id: body.mac, fields: body }, origin);
    return show(body.mac);
  });

  api.add({
    route: "PATCH /access-points/{serial}",
    id: "changeAccessPoint",
    summary: "Change an access point's name, place, profile or overrides",
    role: "operator",
    params: SerialParams,
    body: AccessPointChanges,
    conditional: true,
    returns: AccessPointView,
  }, async ({ params: { serial }, body: fields, ifMatch, origin }) => {
    await applyChange(services, { action: "update", kind, id: serial, fields, ifMatch }, origin);
    return show(serial);
  });

  api.add({
    route: "DELETE /access-points/{serial}",
    id: "deleteAccessPoint",
    summary: "Delete an access point and drop its connection; its history stays",
    role: "operator",
    params: SerialParams,
    conditional: true,
  }, async ({ params: { serial }, ifMatch, origin }) => {
    await applyChange(services, { action: "delete", kind, id: serial, ifMatch }, origin);
  });
}
