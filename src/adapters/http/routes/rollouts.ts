import { z } from "zod";
import { startRollout } from "../../../app/firmware/assignments.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { PaceInput } from "../../../domain/firmware/input.ts";
import { RolloutStatus, TargetStatus } from "../../../domain/firmware/model.ts";
import { targetsOf } from "../../../domain/firmware/state.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { RolloutView, rolloutView, TargetView } from "../../../projections/firmware/views.ts";
import type { Api } from "../api.ts";
import { MAX_FILE_BYTES } from "../json-body.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

const params = z.object({ id: Id });

const ACTIONS = {
  cancel: "Stop a rollout. APs that are flashing finish",
  resume: "Go on with a halted or cancelled rollout, leaving out the APs that failed",
  retry: "Go on with a rollout, and try the APs that failed again",
};

export function addRolloutReadings(api: Api): void {
  api.addReading({
    route: "GET /rollouts",
    id: "listRollouts",
    summary: "List rollouts, oldest first",
    query: PageQuery.extend({ status: RolloutStatus.optional() }),
    returns: pageOf(RolloutView),
  }, ({ query, models, now }) => {
    const rows = models.firmware.rollouts.entries().filter(([, { status }]) =>
      status === (query.status ?? status)
    );
    return paginate(rows, query, ({ id }) => rolloutView(models, id, now));
  });

  api.addReading({
    route: "GET /rollouts/{id}",
    id: "getRollout",
    summary: "Show a rollout's progress",
    params,
    returns: RolloutView,
  }, ({ params, models, now }) => rolloutView(models, params.id, now));

  api.addReading({
    route: "GET /rollouts/{id}/targets",
    id: "listRolloutTargets",
    summary: "List what became of each AP in a rollout",
    params,
    query: PageQuery.extend({ status: TargetStatus.optional() }),
    returns: pageOf(TargetView),
  }, ({ params, query, models: { firmware } }) => {
    const targets = targetsOf(firmware, found(firmware.rollouts, params.id, "rollout"))
      .filter(({ status }) => status === (query.status ?? status));
    return paginate(targets.map((target) => [target.serial, target]), query, (target) => target);
  });
}

export function addRolloutRoutes(api: Api, services: Services): void {
  const { ledger, clock } = services;
  const show = (id: string): RolloutView => rolloutView(ledger.models, id, clock.now());

  api.add({
    route: "POST /rollouts",
    id: "startRollout",
    summary: "Upgrade some APs in waves, once, without requiring the image of them",
    role: "operator",
    body: PaceInput.extend({
      firmwareId: Id,
      serials: z.array(Serial).optional().describe("In this order, canaries first"),
      profileId: Id.optional(),
      force: z.boolean().default(false).describe("Also APs whose version is not lower"),
    }),
    maxBodyBytes: MAX_FILE_BYTES,
    returns: RolloutView,
    status: 201,
  }, async ({ body, origin }) => show(await startRollout(services, body, origin)));

  for (const [action, summary] of Object.entries(ACTIONS)) {
    api.add({
      route: `POST /rollouts/{id}/${action}`,
      id: `${action}Rollout`,
      summary,
      role: "operator",
      params,
      returns: RolloutView,
    }, async ({ params: { id }, origin }) => {
      const resume = { type: "ResumeRollout", id, retry: action === "retry" } as const;
      await ledger.execute(
        "firmware",
        action === "cancel" ? { type: "CancelRollout", id } : resume,
        origin,
      );
      return show(id);
    });
  }
}
