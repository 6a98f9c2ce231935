import pLimit from "p-limit";
import { z } from "zod";
import type { GatewayClients } from "../../../app/gateways/clients.ts";
import {
  diffEtag,
  enableGatewaySync,
  GatewayDiff,
  gatewayDiff,
} from "../../../app/gateways/diff.ts";
import {
  AT_ONCE,
  deviceView,
  GatewayDeviceView,
  importDevices,
} from "../../../app/gateways/imports.ts";
import { equipMachine } from "../../../app/gateways/machine.ts";
import type { GatewayRegistry } from "../../../app/gateways/registry.ts";
import { startTakeover } from "../../../app/gateways/takeover.ts";
import type { Authorities } from "../../../app/pki/authorities.ts";
import { GatewayChanges, MachineInput, NewGateway } from "../../../domain/gateways/input.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { accessPointView } from "../../../projections/access-point/view.ts";
import { membersOf } from "../../../projections/gateways/membership.ts";
import { GatewayView, gatewayView } from "../../../projections/gateways/views.ts";
import { cloudInitFile } from "../../owgw/cloud-init.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { AccessPointView } from "../schemas.ts";
import { SerialParams } from "./access-points.ts";
import { Id } from "./kpi-query.ts";

export interface GatewayTools {
  clients: GatewayClients;
  registry: GatewayRegistry;
}

const params = z.object({ id: Id });
const one = { params, returns: GatewayView };

export function addGatewayReadings(api: Api): void {
  api.addReading({
    route: "GET /gateways",
    id: "listGateways",
    summary: "List the TIP gateways (OWGW) through which APs are managed",
    query: PageQuery,
    returns: pageOf(GatewayView),
  }, ({ query, models }) => paginate(models.gateways, query, ({ id }) => gatewayView(models, id)));

  api.addReading(
    { route: "GET /gateways/{id}", id: "getGateway", summary: "Show a gateway", ...one },
    ({ params, models }) => gatewayView(models, params.id),
  );
}

function addRegistryRoutes(api: Api, { registry }: GatewayTools, authorities: Authorities): void {
  const { ledger } = authorities.services;
  const role = "administrator";

  api.add({
    route: "POST /gateways",
    id: "registerGateway",
    summary: "Register a gateway, with sync off. Its APs are imported as pending",
    role,
    body: NewGateway,
    returns: GatewayView,
    status: 201,
  }, async ({ body, origin }) => gatewayView(ledger.models, await registry.register(body, origin)));

  api.add({
    route: "PATCH /gateways/{id}",
    id: "changeGateway",
    summary: "Change a gateway. A new address needs the password again, and turns sync off",
    role,
    body: GatewayChanges,
    ...one,
  }, async ({ params: { id }, body, origin }) => {
    await registry.change(id, body, origin);
    return gatewayView(ledger.models, id);
  });

  api.add(
    {
      route: "DELETE /gateways/{id}",
      id: "deleteGateway",
      summary: "Forget a gateway. Its APs stay listed, as offline, and keep what they run",
      role,
      params,
    },
    async ({ params: { id }, origin }) =>
      void await ledger.execute("gateways", { type: "DeleteGateway", id }, origin),
  );

  api.add({
    route: "POST /gateways/cloud-init",
    id: "createGatewayCloudInit",
    summary:
      "Make the cloud-init file for a gateway's machine. It holds a new key, which is not kept",
    role,
    body: MachineInput,
    returns: z.object({ userData: z.string(), certificateNotAfter: z.iso.datetime() }),
    status: 201,
  }, async ({ body, origin }) => {
    const machine = await equipMachine(authorities, body, origin);
    return { userData: cloudInitFile(machine), certificateNotAfter: machine.identity.notAfter };
  });
}

export function addGatewayRoutes(
  api: Api,
  tools: GatewayTools,
  authorities: Authorities,
  stopping: AbortSignal,
): void {
  const { clients } = tools;
  const { services } = clients;
  const { ledger, clock } = services;
  const { models } = ledger;
  addRegistryRoutes(api, tools, authorities);

  api.add({
    route: "GET /gateways/{id}/devices",
    id: "listGatewayDevices",
    summary: "Ask a gateway for its devices, and say which are imported. 409 if it does not answer",
    role: "auditor",
    params,
    query: PageQuery,
    returns: pageOf(GatewayDeviceView),
  }, async ({ params: { id }, query }) => {
    const devices = await clients.ask(id, stopping, (gateway) => gateway.devices());
    const bySerial = new Map(devices.map((device) => [device.serial, device]));
    return paginate(bySerial, query, (device) => deviceView(models, id, device));
  });

  api.add(
    {
      route: "POST /gateways/{id}/import",
      id: "importGatewayDevices",
      summary:
        "Import the new devices now, or those named, even if deleted or once managed directly",
      role: "operator",
      params,
      body: z.strictObject({ serials: z.array(Serial).min(1).max(1_000).optional() }),
      bodyIsOptional: true,
      returns: z.object({ items: z.array(GatewayDeviceView) }),
    },
    ({ params: { id }, body: { serials }, origin }) =>
      clients.ask(id, stopping, async (gateway) => {
        const listing = { id, devices: await gateway.devices(), serials };
        return { items: await importDevices(services, gateway, listing, origin) };
      }),
  );

  api.add({
    route: "GET /gateways/{id}/diff",
    id: "getGatewayDiff",
    summary:
      "For each of its APs, how what it should run differs from what the gateway holds for it",
    role: "auditor",
    params,
    query: PageQuery,
    returns: z.object({
      etag: z.string().describe("For If-Match, when sync is enabled"),
      total: z.int(),
      items: z.array(GatewayDiff),
      next: z.string().nullable(),
    }),
  }, async ({ params: { id }, query }) => {
    const etag = diffEtag(models, id);
    const members = membersOf(models, id);
    const page = paginate(members.map((serial) => [serial, serial]), query, (serial) => serial);
    const items = await clients.ask(
      id,
      stopping,
      (gateway) =>
        pLimit(AT_ONCE).map(page.items, (serial) => gatewayDiff(services, gateway, serial)),
    );
    return { ...page, items, etag, total: members.length };
  });

  api.add({
    route: "POST /gateways/{id}/sync/enable",
    id: "enableGatewaySync",
    summary: "Begin to write to a gateway. If-Match must hold the ETag of its diff",
    role: "operator",
    conditional: true,
    ...one,
  }, async ({ params: { id }, ifMatch, origin }) => {
    await enableGatewaySync(services, id, ifMatch, origin);
    return gatewayView(models, id);
  });

  api.add({
    route: "POST /gateways/{id}/sync/pause",
    id: "pauseGatewaySync",
    summary: "Write nothing more to a gateway: no configuration, command or upgrade",
    role: "operator",
    ...one,
  }, async ({ params: { id }, origin }) => {
    await ledger.execute("gateways", { type: "SetGatewaySync", id, enabled: false }, origin);
    return gatewayView(models, id);
  });

  api.add({
    route: "POST /access-points/{serial}/takeover",
    id: "takeOverAccessPoint",
    summary: "Move an AP from its gateway to direct management. `takeover` later shows the outcome",
    role: "operator",
    params: SerialParams,
    returns: AccessPointView,
    status: 202,
  }, async ({ params: { serial }, origin }) => {
    await startTakeover(services, serial, origin);
    return accessPointView(models, serial, clock.now());
  });
}
