import { z } from "zod";
import { assign, scopeOfAccessPoint, upgradeNow } from "../../../app/firmware/assignments.ts";
import type { Origin } from "../../../app/runtime/origin.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { Compatibility, PaceInput } from "../../../domain/firmware/input.ts";
import type { Scope } from "../../../domain/firmware/model.ts";
import { scopeKey } from "../../../domain/firmware/state.ts";
import { AssignmentView, assignmentView } from "../../../projections/firmware/views.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { SerialParams } from "./access-points.ts";
import { Id } from "./kpi-query.ts";

const Wanted = PaceInput.extend({ firmwareId: Id });
const ProfileParams = z.object({ profileId: Id, compatibility: Compatibility });

export const UpgradeAnswer = z.object({ started: z.boolean(), reason: z.string() })
  .meta({ id: "UpgradeAnswer" });
export type UpgradeAnswer = z.infer<typeof UpgradeAnswer>;

export function addAssignmentReadings(api: Api): void {
  api.addReading(
    {
      route: "GET /firmware-assignments",
      id: "listFirmwareAssignments",
      summary: "List which image is required of whom",
      query: PageQuery,
      returns: pageOf(AssignmentView),
    },
    ({ query, models }) =>
      paginate(models.firmware.assignments, query, (one) => assignmentView(models, one)),
  );
}

export function addAssignmentRoutes(api: Api, services: Services): void {
  const { ledger } = services;
  const { models } = ledger;
  const { assignments } = models.firmware;
  const assigns = { role: "operator", body: Wanted, returns: AssignmentView } as const;

  async function put(
    scope: Scope,
    wanted: z.infer<typeof Wanted>,
    origin: Origin,
  ): Promise<AssignmentView> {
    await assign(services, scope, wanted, origin);
    return assignmentView(models, found(assignments, scopeKey(scope), "assignment"));
  }

  async function remove(scope: Scope, origin: Origin): Promise<void> {
    await ledger.execute("firmware", { type: "Unassign", scope }, origin);
  }

  api.add({
    route: "PUT /profiles/{profileId}/firmware/{compatibility}",
    id: "assignFirmwareToProfile",
    summary: "Require an image of a profile's APs of one model. This starts its rollout",
    ...assigns,
    params: ProfileParams,
  }, ({ params, body, origin }) => put(params, body, origin));

  api.add({
    route: "DELETE /profiles/{profileId}/firmware/{compatibility}",
    id: "unassignFirmwareFromProfile",
    summary: "Take that back, and cancel its rollout",
    role: "operator",
    params: ProfileParams,
  }, ({ params, origin }) => {
    found(models.network.profiles, params.profileId, "profile");
    return remove(params, origin);
  });

  api.add({
    route: "PUT /access-points/{serial}/firmware",
    id: "assignFirmware",
    summary: "Require an image of one access point, whatever its profile says",
    ...assigns,
    params: SerialParams,
  }, ({ params, body, origin }) => put(scopeOfAccessPoint(models, params.serial), body, origin));

  api.add({
    route: "DELETE /access-points/{serial}/firmware",
    id: "unassignFirmware",
    summary: "Let an access point follow its profile again",
    role: "operator",
    params: SerialParams,
  }, ({ params, origin }) => remove(scopeOfAccessPoint(models, params.serial), origin));

  const ways = [
    ["sync", "syncFirmware", "Upgrade an access point now, if the image's version is higher"],
    ["upgrade", "upgradeFirmware", "Flash an access point now, whatever the versions"],
  ] as const;
  for (const [way, id, summary] of ways) {
    api.add(
      {
        route: `POST /access-points/{serial}/firmware/${way}`,
        id,
        summary: `${summary}. Its \`upgrade\` shows the progress`,
        role: "operator",
        params: SerialParams,
        body: z.strictObject({ firmwareId: Id.optional().describe("Default: the required one") }),
        bodyIsOptional: true,
        returns: UpgradeAnswer,
      },
      ({ params, body, origin }) =>
        upgradeNow(services, params.serial, { ...body, force: way === "upgrade" }, origin),
    );
  }

  api.add({
    route: "POST /access-points/{serial}/firmware/cancel",
    id: "cancelUpgrade",
    summary: "Cancel an access point's upgrade, unless it is flashing",
    role: "operator",
    params: SerialParams,
  }, async ({ params: { serial }, origin }) => {
    found(models.network.accessPoints, serial, "access point");
    await ledger.accessPoint(
      serial,
      { type: "CancelUpgrade", reason: "An operator cancelled it" },
      origin,
    );
  });
}
