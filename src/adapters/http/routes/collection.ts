import { z } from "zod";
import { applyChange } from "../../../app/network/change-sets.ts";
import { newId } from "../../../app/runtime/random.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { KINDS, type NamedKind, type ResolvedChange } from "../../../domain/network/changes.ts";
import { type Named, NOUNS } from "../../../domain/network/lookups.ts";
import { currentLookups } from "../../../projections/models/current-lookups.ts";
import type { ViewOf } from "../../../projections/network/views.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";

/** Things in the network stream that have an id and are listed, read, made, changed and deleted. */
export interface Collection<View> {
  kind: NamedKind;
  /** As it appears in operation ids. */
  name: string;
  input: z.ZodObject;
  returns: z.ZodType<View>;
  view: ViewOf<View>;
}

const params = z.object({ id: z.string().max(64) });

export function addCollectionReadings<View>(
  api: Api,
  { kind, name, returns, view }: Collection<View>,
): void {
  const path = `/${kind}s` as const;
  const noun = NOUNS[KINDS[kind]];

  api.addReading({
    route: `GET ${path}`,
    id: `list${name}s`,
    summary: `List ${noun}s`,
    query: PageQuery,
    returns: pageOf(returns),
  }, ({ query, models }) => {
    const table: Map<string, Named> = models.network[KINDS[kind]];
    return paginate(table, query, ({ id }) => view(models.network, id, currentLookups(models)));
  });

  api.addReading({
    route: `GET ${path}/{id}`,
    id: `get${name}`,
    summary: `Show a ${noun}`,
    params,
    returns,
  }, ({ params, models }) => view(models.network, params.id, currentLookups(models)));
}

export function addCollection<View>(
  api: Api,
  services: Services,
  { kind, name, input, returns, view }: Collection<View>,
): void {
  const { models } = services.ledger;
  const path = `/${kind}s` as const;
  const noun = NOUNS[KINDS[kind]];
  const show = (id: string): View => view(models.network, id, currentLookups(models));
  // `input` is this kind's schema, which the types cannot tell.
  const change = (fields: object): ResolvedChange => ({ kind, ...fields }) as ResolvedChange;

  api.add({
    route: `POST ${path}`,
    id: `create${name}`,
    summary: `Create a ${noun}`,
    role: "operator",
    body: input,
    returns,
    status: 201,
  }, async ({ body: fields, origin }) => {
    const id = newId();
    await applyChange(services, change({ action: "create", id, fields }), origin);
    return show(id);
  });

  api.add({
    route: `PATCH ${path}/{id}`,
    id: `change${name}`,
    summary: `Change a ${noun}; fields left out stay as they are`,
    role: "operator",
    params,
    body: input.partial(),
    conditional: true,
    returns,
  }, async ({ params: { id }, body: fields, ifMatch, origin }) => {
    await applyChange(services, change({ action: "update", id, fields, ifMatch }), origin);
    return show(id);
  });

  api.add({
    route: `DELETE ${path}/{id}`,
    id: `delete${name}`,
    summary: `Delete a ${noun}`,
    role: "operator",
    params,
    conditional: true,
  }, async ({ params: { id }, ifMatch, origin }) => {
    await applyChange(services, change({ action: "delete", id, ifMatch }), origin);
  });
}
