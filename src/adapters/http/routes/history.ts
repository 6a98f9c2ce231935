import { z } from "zod";
import type { Signer } from "../../../app/audit/signer.ts";
import type { Past } from "../../../app/history/past.ts";
import type { Replays } from "../../../app/history/replays.ts";
import type { HistorySearch } from "../../../app/history/search.ts";
import { Whereabouts, whereabouts } from "../../../app/history/whereabouts.ts";
import { Why, why } from "../../../app/history/why.ts";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import type { EntryFilter } from "../../../app/ports/history-index.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { categoryOfType, type EventType } from "../../../domain/catalogue.ts";
import { invalid } from "../../../domain/shared/errors.ts";
import { Actor } from "../../../domain/shared/event.ts";
import { Serial, toSerial } from "../../../domain/shared/serial.ts";
import { changedBetween, ChangedThing } from "../../../projections/history/comparison.ts";
import { EntryView } from "../../../projections/history/entry-view.ts";
import { PHRASES } from "../../../projections/history/phrases.ts";
import { ThingKind } from "../../../projections/history/things.ts";
import { quoted } from "../../../domain/shared/text.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { SerialParams } from "./access-points.ts";
import { MacParams } from "./clients.ts";
import { Instant } from "./kpi-query.ts";

const TYPES = Object.keys(PHRASES).filter((type) => type !== "CheckpointSigned") as EventType[];
const CATEGORIES = [...new Set(TYPES.map((type) => categoryOfType(type)!))];

function listOf<Value extends string>(
  values: readonly Value[],
  rule = `must be among ${values.join(", ")}`,
): z.ZodType<Value[]> {
  return z.string().max(2_000).transform((text) => [...new Set(text.split(/ *, */))])
    .pipe(
      z.array(z.enum(values, {
        error: ({ input }) => `${rule}, and ${quoted(String(input))} is not`,
      })),
    );
}

const text = z.string().trim().min(1, "must not be empty").max(200);

const HistoryQuery = PageQuery.extend(
  z.object({
    from: Instant,
    to: Instant.describe("Left out itself"),
    actor: text.describe("An account, with its tokens; a token's name or id; a node; an address"),
    actorKind: listOf(Actor.shape.kind.options).describe("With commas; account,token is people"),
    serial: Serial,
    object: text.describe("An id, or a name that the thing has or once had"),
    kind: listOf(ThingKind.options).describe("Of the object, with commas"),
    type: listOf(
      TYPES,
      "must be event types that are kept for ever, or refusals (/events has the rest)",
    )
      .describe("With commas"),
    category: listOf(CATEGORIES).describe("Of the stream, with commas"),
    change: text.describe("A change's id: the change, and all that it led to"),
  }).partial().shape,
).extend({ order: z.enum(["desc", "asc"]).default("desc") });

export const Comparison = z.object({
  total: z.int(),
  items: z.array(ChangedThing),
  next: z.string().nullable(),
}).meta({ id: "Comparison" });
export type Comparison = z.infer<typeof Comparison>;

export interface HistoryTools {
  search: HistorySearch;
  past: Past;
  replays: Replays;
  signer: Signer;
}

function requireOrder({ from, to }: { from?: string; to?: string }): void {
  if (from && to && Date.parse(from) > Date.parse(to)) {
    throw invalid("from", "`from` is after `to`");
  }
}

export function addHistoryRoutes(
  api: Api,
  services: Services,
  { search, past, replays }: HistoryTools,
  kpis: KpiQueries,
): void {
  const { index } = search;

  function filterOf(query: z.infer<typeof HistoryQuery>): EntryFilter {
    const { actor, actorKind, serial, object, kind, type, category, change } = query;
    const meanings = (
      word: string,
    ): string[] => [
      ...new Set([word, word.toLowerCase(), toSerial(word) ?? word, ...index.idsNamed(word)]),
    ];
    const inCategory = (one: EventType): boolean => category!.includes(categoryOfType(one)!);
    return {
      actor: actor ? meanings(actor) : undefined,
      object: object ? meanings(object) : undefined,
      serial: serial ? [serial] : undefined,
      change: change ? [change] : undefined,
      type: category ? (type ?? TYPES).filter(inCategory) : type,
      actorKind,
      kind,
    };
  }

  api.add({
    route: "GET /history",
    id: "searchHistory",
    summary: "Search what happened, newest first. Each entry has a sentence, and before and after",
    role: "auditor",
    query: HistoryQuery,
    returns: pageOf(EntryView),
  }, ({ query }) => {
    requireOrder(query);
    const [from, to] = [query.from, query.to].map((time) => time ? Date.parse(time) : undefined);
    const { cursor, limit, order } = query;
    const range = { from, to, cursor, limit, backwards: order === "desc" };
    return search.page({ filter: filterOf(query), ...range });
  });

  api.add({
    route: "GET /history/diff",
    id: "compareInstants",
    summary: "List what differs between two instants, APs' expected states included",
    role: "auditor",
    query: PageQuery.extend({
      from: Instant,
      to: Instant.optional().describe("Defaults to now"),
      kind: listOf(ThingKind.options).optional().describe("With commas"),
    }),
    returns: Comparison,
  }, async ({ query }) => {
    requireOrder(query);
    const before = await past.modelsAt(Date.parse(query.from));
    const after = query.to ? await past.modelsAt(Date.parse(query.to)) : services.ledger.models;
    const changed = changedBetween(before, after, query.kind);
    return { total: changed.length, ...paginate(changed, query, (show) => show()) };
  });

  api.add({
    route: "GET /access-points/{serial}/why",
    id: "traceConfiguration",
    summary: "Trace each value of an AP's configuration to its change, push and answer",
    role: "auditor",
    params: SerialParams,
    query: z.strictObject({
      path: text.describe("Only values whose path has this in it, such as Guests or channel"),
      at: Instant,
    }).partial(),
    returns: Why,
  }, ({ params: { serial }, query: { path, at } }) => {
    const until = index.cutAt(at ? Date.parse(at) : Infinity)?.position ?? "";
    return replays.run(() => why(services.store, search, { serial, until, path }));
  });

  api.addReading(
    {
      route: "GET /clients/{mac}/whereabouts",
      id: "getWhereabouts",
      summary: "Show which access point a client was on",
      params: MacParams,
      returns: Whereabouts,
    },
    async ({ params: { mac }, models, now }) =>
      whereabouts(models, mac, now, await kpis.sessions(mac, now)),
  );
}
