import { z } from "zod";
import {
  approve,
  orderMove,
  revealRootPassword,
} from "../../../app/access-point/administration.ts";
import { type ApCommands, Pong } from "../../../app/cluster/commands.ts";
import type { Enrollment } from "../../../app/pki/enrollment.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { accessPointView } from "../../../projections/access-point/view.ts";
import type { Api } from "../api.ts";
import { AccessPointView, EnrollmentTokenView } from "../schemas.ts";
import { SerialParams } from "./access-points.ts";

export function addAccessPointActions(
  api: Api,
  services: Services,
  enrollment: Enrollment,
  commands: ApCommands,
): void {
  const { ledger, clock } = services;

  api.add({
    route: "POST /access-points/{serial}/approve",
    id: "approveAccessPoint",
    summary: "Approve an access point, so that it is configured",
    role: "operator",
    params: SerialParams,
    returns: AccessPointView,
  }, async ({ params: { serial }, origin }) => {
    await approve(services, serial, { automatic: false }, origin);
    return accessPointView(ledger.models, serial, clock.now());
  });

  api.add({
    route: "POST /access-points/{serial}/enrollment-token",
    id: "createEnrollmentToken",
    summary: "Create a single-use token with which an access point gets its certificate",
    role: "operator",
    params: SerialParams,
    returns: EnrollmentTokenView,
    status: 201,
  }, ({ params, origin }) => enrollment.issueToken(params.serial, origin));

  api.add({
    route: "POST /access-points/{serial}/resync",
    id: "resyncAccessPoint",
    summary: "Send the configuration again, even if it was applied or rejected",
    role: "operator",
    params: SerialParams,
    returns: AccessPointView,
  }, async ({ params: { serial }, origin }) => {
    found(ledger.models.network.accessPoints, serial, "access point");
    await ledger.accessPoint(serial, { type: "RequestResync" }, origin);
    return accessPointView(ledger.models, serial, clock.now());
  });

  api.add({
    route: "POST /access-points/{serial}/reconnect",
    id: "reconnectAccessPoint",
    summary: "Close an access point's connection; it dials again by itself",
    role: "operator",
    params: SerialParams,
  }, async ({ params: { serial }, caller: { actor } }) => {
    await commands.send({ command: "reconnect", serial, actor });
  });

  api.add(
    {
      route: "POST /access-points/{serial}/ping",
      id: "pingAccessPoint",
      summary: "Ask an access point for a sign of life, through the node that holds it",
      role: "operator",
      params: SerialParams,
      returns: Pong,
    },
    async ({ params: { serial }, caller: { actor } }) =>
      Pong.parse(await commands.send({ command: "ping", serial, actor })),
  );

  api.add({
    route: "POST /access-points/{serial}/move",
    id: "moveAccessPoint",
    summary:
      "Order an access point to another node. `node` or `moveFailure` later shows the outcome",
    role: "operator",
    params: SerialParams,
    body: z.strictObject({ node: z.string().max(64) }),
    returns: AccessPointView,
  }, async ({ params: { serial }, body, origin }) => {
    await orderMove(services, serial, body.node, origin);
    return accessPointView(ledger.models, serial, clock.now());
  });

  api.add({
    route: "POST /access-points/{serial}/root-password/reveal",
    id: "revealRootPassword",
    summary: "Reveal an access point's root password; this is recorded",
    role: "administrator",
    params: SerialParams,
    returns: z.object({ password: z.string() }),
  }, async ({ params, origin }) => ({
    password: await revealRootPassword(services, params.serial, origin),
  }));
}
