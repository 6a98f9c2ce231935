import type { Command } from "commander";
import type { ApiClient } from "../api-client.ts";
import { editing, type EditOptions, sendEdit, showEdit } from "../edit.ts";
import { type Columns, fields, table } from "../output.ts";
import { type Remote, remote, someChange } from "../remote.ts";
import type { FieldTable } from "../../domain/network/kinds/field-table.ts";
import { fieldBody, fieldFlags } from "../field-flags.ts";

export interface Collection<Item, Options> {
  kind: string;
  noun: string;
  columns(api: ApiClient): Columns<Item> | Promise<Columns<Item>>;
  /** Gives most flags. `addOptions` and `toBody` are for the fields whose editor is "own". */
  fieldTable?: FieldTable;
  addOptions(command: Command): Command;
  /** `id` is given for an update. */
  toBody(options: Options, api: ApiClient, id?: string): object | Promise<object>;
}

/** Adds list, show, create, update and delete, and gives their group. */
export function addCollection<Item, Options>(
  program: Command,
  { kind, noun, columns, fieldTable = {}, addOptions, toBody }: Collection<Item, Options>,
): Command {
  const route = `/${kind}s`;
  const group = program.command(kind).description(`list, create and change ${noun}s`);
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument(`<${kind}>`, "its name or id");
  const withFlags = (command: Command): Command =>
    addOptions(fieldFlags(fieldTable).reduce((command, flag) => command.addOption(flag), command));

  const edit =
    (action: "create" | "update" | "delete") =>
    async ({ api, args, options: { dryRun, ifMatch, ...rest } }: Remote<Options & EditOptions>) => {
      const id = action === "create" ? undefined : await api.idOf(route, noun, args[0]);
      const body = action === "delete"
        ? undefined
        : { ...fieldBody(fieldTable, rest), ...await toBody(rest as Options, api, id) };
      if (action === "update") someChange(body!);
      return sendEdit<unknown>(api, { action, kind, id, fields: body }, { dryRun, ifMatch });
    };

  remote(
    group.command("list").description(`list ${noun}s`),
    ({ api }) => api.list<Item>(route),
    async ({ items }, api) => table(items, await columns(api)),
  );
  remote(
    forOne("show", "show one"),
    async ({ api, args }) => api.send("GET", `${route}/${await api.idOf(route, noun, args[0])}`),
  );
  const creates = withFlags(group.command("create").description("create one"));
  remote(editing(creates, "create"), edit("create"), showEdit(fields));
  remote(editing(withFlags(forOne("update", "change one"))), edit("update"), showEdit(fields));
  remote(editing(forOne("delete", "delete one")), edit("delete"), showEdit(() => "Deleted."));
  return group;
}
