import { z } from "zod";
import { newId } from "../../../app/random.ts";
import type { Services } from "../../../app/services.ts";
import { found } from "../../../domain/errors.ts";
import type { NetworkCommand } from "../../../domain/network/decider.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";

type Command = NetworkCommand | Promise<NetworkCommand>;

/** Things in the network stream that have an id and are listed, read, made, changed and deleted. */
export interface Collection<Row, View, Input> {
  path: `/${string}`;
  /** As it appears in operation ids, and in sentences. */
  names: [id: string, noun: string];
  table: Map<string, Row>;
  returns: z.ZodType<View>;
  view(row: Row): View;
  input: z.ZodType<Input> & { partial(): z.ZodType<Partial<NoInfer<Input>>> };
  create(id: string, input: Input): Command;
  change(id: string, changes: Partial<Input>): Command;
  delete(id: string): Command;
}

const params = z.object({ id: z.string().max(64) });

export function addCollection<Row, View, Input>(
  api: Api,
  { ledger }: Services,
  collection: Collection<Row, View, Input>,
): void {
  const { path, names: [name, noun], table, returns, view, input } = collection;
  const show = (id: string): View => view(found(table, id, noun));

  api.add({
    route: `GET ${path}`,
    id: `list${name}s`,
    summary: `List ${noun}s`,
    role: "auditor",
    query: PageQuery,
    returns: pageOf(returns),
  }, ({ query }) => paginate(table, query, view));

  api.add({
    route: `POST ${path}`,
    id: `create${name}`,
    summary: `Create a ${noun}`,
    role: "operator",
    body: input,
    returns,
    status: 201,
  }, async ({ body, origin }) => {
    const id = newId();
    await ledger.network(await collection.create(id, body), origin);
    return show(id);
  });

  api.add({
    route: `GET ${path}/{id}`,
    id: `get${name}`,
    summary: `Show a ${noun}`,
    role: "auditor",
    params,
    returns,
  }, ({ params }) => show(params.id));

  api.add({
    route: `PATCH ${path}/{id}`,
    id: `change${name}`,
    summary: `Change a ${noun}; fields left out stay as they are`,
    role: "operator",
    params,
    body: input.partial(),
    returns,
  }, async ({ params, body, origin }) => {
    await ledger.network(await collection.change(params.id, body), origin);
    return show(params.id);
  });

  api.add({
    route: `DELETE ${path}/{id}`,
    id: `delete${name}`,
    summary: `Delete a ${noun}`,
    role: "operator",
    params,
  }, async ({ params, origin }) => {
    await ledger.network(await collection.delete(params.id), origin);
  });
}
