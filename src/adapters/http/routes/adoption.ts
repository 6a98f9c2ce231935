import { z } from "zod";
import { startAdoption } from "../../../app/adoption/adopter.ts";
import { directionsFor, hostsLines } from "../../../app/adoption/directions.ts";
import type { AdoptionTools } from "../../../app/adoption/steps.ts";
import { HostAddress } from "../../../domain/discovery/ranges.ts";
import { found } from "../../../domain/shared/errors.ts";
import { liveAuthorities } from "../../../domain/pki/state.ts";
import { accessPointView } from "../../../projections/access-point/view.ts";
import { wantsAgent } from "../../../projections/agent/presence.ts";
import { adoptionCommand } from "../../ap-tool/ap-tool.ts";
import type { Api } from "../api.ts";
import { AccessPointView } from "../schemas.ts";
import { SerialParams } from "./access-points.ts";
import { SshPort } from "./discoveries.ts";

export const AdoptionCommand = z.object({
  command: z.string().describe("One line for the AP's shell. It holds a single-use token"),
  expiresAt: z.iso.datetime(),
}).meta({ id: "AdoptionCommand" });
export type AdoptionCommand = z.infer<typeof AdoptionCommand>;

export function addAdoptionRoutes(
  api: Api,
  { services, enrollment, lan, agentVersion }: AdoptionTools,
): void {
  const { ledger, clock } = services;
  const onOne = { role: "operator", params: SerialParams, returns: AccessPointView } as const;

  api.add({
    route: "POST /access-points/{serial}/adopt",
    id: "adoptAccessPoint",
    summary: "Adopt an access point over SSH. `adoption` then shows each step",
    ...onOne,
    body: z.strictObject({
      address: HostAddress.describe("Default: where it was last found"),
      port: SshPort,
      acceptHostKey: z.boolean().describe("Pin the key that it has now, as after a reset"),
    }).partial(),
    bodyIsOptional: true,
    status: 202,
  }, async ({ params: { serial }, body, origin }) => {
    await startAdoption(services, serial, body, origin);
    return accessPointView(ledger.models, serial, clock.now());
  });

  api.add({
    route: "POST /access-points/{serial}/adopt/cancel",
    id: "cancelAdoption",
    summary: "Stop an adoption at the step that it has reached",
    ...onOne,
  }, async ({ params: { serial }, origin }) => {
    found(ledger.models.network.accessPoints, serial, "access point");
    await ledger.accessPoint(
      serial,
      { type: "CancelAdoption", reason: "An operator cancelled it" },
      origin,
    );
    return accessPointView(ledger.models, serial, clock.now());
  });

  api.add({
    route: "POST /access-points/{serial}/adoption-command",
    id: "createAdoptionCommand",
    summary: "Give a command that adopts an access point from its own shell",
    ...onOne,
    returns: AdoptionCommand,
    status: 201,
  }, async ({ params: { serial }, origin }) => {
    const directions = {
      ...directionsFor(services, serial),
      hosts: await hostsLines(services, lan, null),
      agentVersion: wantsAgent(ledger.models, serial) ? agentVersion : null,
    };
    const trusts = liveAuthorities(ledger.models.pki).map(({ id }) => id);
    const { token, expiresAt } = await enrollment.issueToken(serial, origin, trusts);
    return { command: adoptionCommand({ step: "adopt", serial, token, ...directions }), expiresAt };
  });
}
