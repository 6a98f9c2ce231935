import { type Command, Option } from "commander";
import type { NodeView } from "../../adapters/http/schemas.ts";
import { path } from "../api-client.ts";
import { type Columns, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

function wssUse({ useForWss, draining, accessPoints }: NodeView): string {
  if (draining) return accessPoints > 0 ? "draining" : "drained";
  return useForWss ? "on" : "off";
}

const COLUMNS: Columns<NodeView> = {
  NAME: (node) => node.name,
  ADDRESS: ({ host, port }) => `${host}:${port}`,
  STATUS: ({ status, healthy }) => status === "up" && !healthy ? "unhealthy" : status,
  WSS: wssUse,
  APS: (node) => node.accessPoints,
  SHARE: ({ share }) => share === null ? null : `${Math.round(share * 100)}%`,
  THRESHOLD: (node) => node.aboveThreshold ? "above" : "below",
  LEASE: (node) => node.holdsLease,
};

const asRow = (node: NodeView): string => table([node], COLUMNS);

export function addNodeCommands(program: Command): void {
  const group = program.command("node").description("list, turn off and drain a cluster's nodes");
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<name>");

  remote(
    group.command("list").description("list the nodes"),
    ({ api }) => api.list<NodeView>("/nodes"),
    asTable(COLUMNS),
  );
  remote(
    forOne("update", "choose whether it takes new APs; this also ends a drain")
      .addOption(new Option("--wss <state>").choices(["on", "off"]).makeOptionMandatory()),
    ({ api, args, options }: Remote<{ wss: string }>) =>
      api.send<NodeView>("PATCH", path`/nodes/${args[0]}`, { useForWss: options.wss === "on" }),
    asRow,
  );
  remote(
    forOne("drain", "move its APs to the other nodes"),
    ({ api, args }) => api.send<NodeView>("POST", path`/nodes/${args[0]}/drain`),
    asRow,
  );
  remote(
    forOne("remove", "take a stopped node off the list"),
    ({ api, args }) => api.send("DELETE", path`/nodes/${args[0]}`),
    () => "Removed.",
  );
}
