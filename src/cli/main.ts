import process from "node:process";
import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { messageOf } from "../domain/shared/errors.ts";
import { ApiError } from "./api-client.ts";
import { addAccessPointCommands } from "./commands/access-points.ts";
import { addAccountCommands } from "./commands/accounts.ts";
import { addAdoptionCommands } from "./commands/adoption.ts";
import { addAgentCommands } from "./commands/agent.ts";
import { addApCommands } from "./commands/ap-commands.ts";
import { addAuditCommands } from "./commands/audit.ts";
import { addHistoryCommands } from "./commands/history.ts";
import { addAuthorityCommands } from "./commands/authorities.ts";
import { addBackupCommands } from "./commands/backup.ts";
import { addDiscoveryCommands } from "./commands/discovery.ts";
import { addFeedCommands } from "./commands/feed.ts";
import { addFirmwareCommands } from "./commands/firmware.ts";
import { addFloorPlanCommands } from "./commands/floor-plans.ts";
import { addGatewayCommands } from "./commands/gateways.ts";
import { addKpiCommands } from "./commands/kpis.ts";
import { addNoticeCommands } from "./commands/notices.ts";
import { addEventCommands } from "./commands/events.ts";
import { addNetworkCommands } from "./commands/network.ts";
import { addMigrateCommand } from "./commands/migrate.ts";
import { addNodeCommands } from "./commands/nodes.ts";
import { addRolloutCommands } from "./commands/rollouts.ts";
import { addServeCommands } from "./commands/serve.ts";
import { addSettingsCommands } from "./commands/settings.ts";
import { addSiteCommands } from "./commands/site.ts";
import { addSyncCommands } from "./commands/sync.ts";
import { addUpgradeCommands } from "./commands/upgrades.ts";
import { addWatchCommand } from "./commands/watch.ts";
import { addWlanCommands } from "./commands/wlans.ts";
import { printable } from "./output.ts";

const program = new Command("airledger").description(manifest.description).version(
  manifest.version,
);
// A mistyped flag's value may be a secret.
program.configureOutput({
  outputError: (text, write) =>
    write(text.replace(/(unknown option '[^=\s]+)=.*'/s, "$1'").replace(/\/\/\S*@/g, "//…@")),
});
addServeCommands(program);
const accessPoints = addAccessPointCommands(program);
addApCommands(program, accessPoints);
addAgentCommands(accessPoints);
addDiscoveryCommands(program);
addAdoptionCommands(program, accessPoints);
addGatewayCommands(program, accessPoints);
addAuthorityCommands(program);
addUpgradeCommands(addFirmwareCommands(program));
addRolloutCommands(program);
addWlanCommands(program);
addNetworkCommands(program);
addSiteCommands(program);
addSyncCommands(program);
addKpiCommands(program);
addFloorPlanCommands(program);
addNoticeCommands(program);
addNodeCommands(program);
addSettingsCommands(program);
addEventCommands(program);
addWatchCommand(program);
addAccountCommands(program);
addFeedCommands(program);
addAuditCommands(program);
addBackupCommands(program);
addMigrateCommand(program);
addHistoryCommands(program);

try {
  await program.parseAsync(process.argv);
  process.exit();
} catch (error) {
  for (const line of messageOf(error).split("\n")) console.error(`airledger: ${printable(line)}`);
  if (error instanceof ApiError && error.status === 401 && program.args[0] !== "login") {
    console.error("airledger: run `airledger login`, or set AIRLEDGER_TOKEN");
  }
  process.exit(1);
}
