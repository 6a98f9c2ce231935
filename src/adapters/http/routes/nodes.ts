import { z } from "zod";
import type { Membership } from "../../../app/cluster/membership.ts";
import type { Services } from "../../../app/services.ts";
import { found } from "../../../domain/errors.ts";
import { nodeLoads, nodeViews } from "../../../projections/node-assignments.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { NodeView } from "../schemas.ts";

const params = z.object({ name: z.string().max(64) });

export function addNodeRoutes(api: Api, { ledger }: Services, membership: Membership): void {
  const { models } = ledger;
  const views = () => nodeViews(models, nodeLoads(models, (node) => membership.isHealthy(node)));
  const view = (name: string): NodeView => found(views(), name, "node");

  api.add({
    route: "GET /nodes",
    id: "listNodes",
    summary: "List the nodes, with how many access points each holds",
    role: "auditor",
    query: PageQuery,
    returns: pageOf(NodeView),
  }, ({ query }) => paginate(views(), query, (node) => node));

  api.add({
    route: "GET /nodes/{name}",
    id: "getNode",
    summary: "Show a node",
    role: "auditor",
    params,
    returns: NodeView,
  }, ({ params: { name } }) => view(name));

  api.add({
    route: "PATCH /nodes/{name}",
    id: "changeNode",
    summary: "Choose whether a node takes new access points. Either way, a drain ends",
    role: "administrator",
    params,
    body: z.strictObject({ useForWss: z.boolean() }),
    returns: NodeView,
  }, async ({ params: { name }, body, origin }) => {
    await ledger.nodes({ type: "UseNodeForWss", name, on: body.useForWss }, origin);
    return view(name);
  });

  api.add({
    route: "POST /nodes/{name}/drain",
    id: "drainNode",
    summary: "Stop a node taking access points, and move those it holds to the others",
    role: "administrator",
    params,
    returns: NodeView,
  }, async ({ params: { name }, origin }) => {
    await ledger.nodes({ type: "DrainNode", name }, origin);
    return view(name);
  });

  api.add({
    route: "DELETE /nodes/{name}",
    id: "removeNode",
    summary: "Take a node that is no longer running off the list",
    role: "administrator",
    params,
  }, async ({ params: { name }, origin }) => {
    await ledger.nodes({ type: "RemoveNode", name }, origin);
  });
}
