import type { Command } from "commander";
import type { ChangeReport } from "../adapters/http/schemas.ts";
import { isRecord } from "../domain/shared/json.ts";
import { type ApiClient, path } from "./api-client.ts";
import { changeReport } from "./change-report.ts";

export interface EditOptions {
  dryRun?: boolean;
  ifMatch?: string;
}

interface Edit {
  action: "create" | "update" | "delete";
  kind: string;
  id?: string;
  fields?: object;
}

const METHODS = { create: "POST", update: "PATCH", delete: "DELETE" };

export function editing(command: Command, action?: Edit["action"]): Command {
  command.option("--dry-run", "show what would change on which APs, and change nothing");
  if (action === "create") return command;
  return command.option("--if-match <etag>", "only if it is still as `show` gave it");
}

/** Makes one edit, or previews it as a change set of one. */
export function sendEdit<Item = null>(
  api: ApiClient,
  edit: Edit,
  { dryRun, ifMatch }: EditOptions,
): Promise<Item | ChangeReport> {
  const { action, kind, id, fields } = edit;
  if (dryRun) {
    return api.send<ChangeReport>("POST", "/change-sets?dryRun=true", {
      changes: [{ ...edit, ifMatch }],
    })
      .catch((error: Error) => {
        error.message = error.message.replace(/^changes\.0(\.fields\.|\.id: |: )/gm, "");
        throw error;
      });
  }
  const route = `/${kind}s${id === undefined ? "" : path`/${id}`}`;
  return api.send(METHODS[action], route, fields, { ifMatch });
}

export function showEdit<Item>(
  show: (item: Item) => string,
): (result: Item | ChangeReport) => string {
  return (result) =>
    isRecord(result) && "edits" in result
      ? changeReport(result as ChangeReport)
      : show(result as Item);
}
