import { API_PATH } from "../adapters/http/api-path.ts";
import type { ControllerConfig } from "./config.ts";
import type { Controller } from "./controller.ts";

type Row = [label: string, value: string];

/** What an operator needs in order to get in and to point APs here. */
export function banner(controller: Controller, config: ControllerConfig): string {
  const { consoleUrl, system, firstLogin, caFile } = controller;
  const { log } = config;
  const signIn: Row[] = firstLogin
    ? [
      ["User name", firstLogin.username],
      ["Password", `${firstLogin.password}   (shown only this once)`],
    ]
    : [["Sign in", "with your account; docs/operating.md covers a lost password"]];
  const rows: Row[] = [
    ["Console", `${consoleUrl}/`],
    ...signIn,
    ...config.adminToken ? [["Admin token", "AIRLEDGER_ADMIN_TOKEN is in force"] as Row] : [],
    ["API", `${consoleUrl}${API_PATH}/openapi.json`],
    ["DHCP option 224", system.option224],
    ["EST", `${system.estUrl}/cacerts`],
    [
      "Log",
      "file" in log
        ? log.file
        : `EventStoreDB at ${log.url.replace(/^.*(@|:\/\/)|[/?][^@]*$/g, "")}`,
    ],
    ["CA certificate", caFile],
    ["Sealing key", `${config.keyFile}   (back it up: the log is useless without it)`],
  ];
  const lines = rows.map(([label, value]) => `  ${label.padEnd(17)}${value}`);
  return ["", `Airledger ${system.version} is ready.`, "", ...lines, ""].join("\n");
}
