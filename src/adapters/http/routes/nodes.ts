import { z } from "zod";
import type { Viewpoint } from "../../../app/history/past.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { nodeLoads, nodeViews } from "../../../projections/nodes/assignments.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { NodeView } from "../schemas.ts";

const params = z.object({ name: z.string().max(64) });

function viewsOf({ models, isHealthy }: Viewpoint): Map<string, NodeView> {
  return nodeViews(models, nodeLoads(models, isHealthy));
}

export function addNodeReadings(api: Api): void {
  api.addReading({
    route: "GET /nodes",
    id: "listNodes",
    summary: "List the nodes, with how many access points each holds",
    query: PageQuery,
    returns: pageOf(NodeView),
  }, (call) => paginate(viewsOf(call), call.query, (node) => node));

  api.addReading({
    route: "GET /nodes/{name}",
    id: "getNode",
    summary: "Show a node",
    params,
    returns: NodeView,
  }, (call) => found(viewsOf(call), call.params.name, "node"));
}

export function addNodeRoutes(api: Api, { ledger }: Services, present: () => Viewpoint): void {
  const view = (name: string): NodeView => found(viewsOf(present()), name, "node");

  api.add({
    route: "PATCH /nodes/{name}",
    id: "changeNode",
    summary: "Choose whether a node takes new access points. Either way, a drain ends",
    role: "administrator",
    params,
    body: z.strictObject({ useForWss: z.boolean() }),
    returns: NodeView,
  }, async ({ params: { name }, body, origin }) => {
    await ledger.execute("nodes", { type: "UseNodeForWss", name, on: body.useForWss }, origin);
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
    await ledger.execute("nodes", { type: "DrainNode", name }, origin);
    return view(name);
  });

  api.add({
    route: "DELETE /nodes/{name}",
    id: "removeNode",
    summary: "Take a node that is no longer running off the list",
    role: "administrator",
    params,
  }, async ({ params: { name }, origin }) => {
    await ledger.execute("nodes", { type: "RemoveNode", name }, origin);
  });
}
