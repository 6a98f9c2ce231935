import type { Command } from "commander";
import type { AccessPointView } from "../../adapters/http/schemas.ts";
import { path } from "../api-client.ts";
import { failAfterPrinting, follow } from "../follow.ts";
import { printable } from "../output.ts";
import { type Remote, remote } from "../remote.ts";

export function addTakeoverCommand(accessPoints: Command): void {
  remote(
    accessPoints.command("take-over").argument("<mac>")
      .description("move an AP from its gateway to direct management, and see it arrive")
      .option("--no-wait", "return at once"),
    async ({ api, args, options }: Remote<{ wait: boolean }>) => {
      const last = await follow(
        await api.send<AccessPointView>("POST", path`/access-points/${args[0]}/takeover`),
        ({ serial }) => api.send("GET", `/access-points/${serial}`),
        ({ takeover }) =>
          options.wait && takeover?.status === "running" ? "Waiting for the AP" : null,
      );
      if (last.takeover?.status === "failed") failAfterPrinting();
      return last;
    },
    ({ takeover, node }) =>
      takeover?.status === "failed"
        ? printable(`It has not arrived. ${takeover.reason}`)
        : takeover?.status === "arrived"
        ? `It has arrived${node ? ` at node ${node}` : ""}.`
        : "It is on its way; `ap show` has the outcome.",
  );
}
