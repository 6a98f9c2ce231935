import type { IncomingMessage } from "node:http";
import { text as readText } from "node:stream/consumers";
import { API_PATH } from "../adapters/http/api-path.ts";
import type { Page } from "../adapters/http/paging.ts";
import { Problem } from "../adapters/http/schemas.ts";
import { type HttpRequest, openRequest } from "../adapters/system/http-client.ts";
import { messageOf } from "../domain/shared/errors.ts";

export interface ApiTarget {
  url: string;
  token?: string;
  /** PEM. */
  ca?: string;
  /** A name in the server certificate, for when the URL's host is not one. */
  servername?: string;
  /** Every request then asks about this instant. */
  at?: string;
}

export type Query = Record<string, string | number | boolean | undefined>;

export interface Extras {
  ifMatch?: string;
  /** Of a body that is sent as it is, and not as JSON. */
  contentType?: string;
}

export class ApiError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

const HINTS: [symptom: RegExp, hint: string][] = [
  [/not valid for name|altnames/i, "; use a name that its certificate has"],
  [/cert/i, "; give its ca.pem with --ca-file"],
  [/Parse Error/, "; that port may use TLS, or be the one for APs"],
  [/corrupt message|wrong version number/, "; that port does not use TLS, so try http://"],
];

/** Escapes each value, so that no argument can name another route. */
export function path(parts: TemplateStringsArray, ...values: string[]): string {
  if (values.some((value) => /^\.{0,2}$/.test(value))) throw new Error("An argument is empty");
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export function withQuery(route: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return given.length ? `${route}?${search}` : route;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Several faults get a line each. */
function linesOf({ detail, errors = [] }: Problem): string {
  if (errors.length === 0) return detail;
  const more = /; (and \d+ more)$/.exec(detail)?.slice(1) ?? [];
  return [...errors.map(({ field, message }) => `${field}: ${message}`), ...more].join("\n");
}

interface Listed {
  id: string;
  name: string;
  ssid?: string;
}

/** The id of the item with this id or name, or else this SSID. */
function idAmong(items: Listed[], noun: string, nameOrId: string): string {
  if (items.some(({ id }) => id === nameOrId)) return nameOrId;
  const wanted = nameOrId.toLowerCase();
  const named = items.filter(({ name }) => name.toLowerCase() === wanted);
  const [match, ...others] = named.length
    ? named
    : items.filter(({ ssid }) => ssid?.toLowerCase() === wanted);
  if (!match) throw new Error(`There is no ${noun} ${JSON.stringify(nameOrId)}`);
  if (others.length) {
    const ids = [match, ...others].map(({ id }) => id).join(", ");
    throw new Error(`Several are named ${JSON.stringify(nameOrId)}; give one of the ids ${ids}`);
  }
  return match.id;
}

export class ApiClient {
  constructor(readonly target: ApiTarget) {}

  /** Gives the response unread, unless it is a refusal. */
  async open(
    method: string,
    route: string,
    body?: unknown,
    { ifMatch, contentType }: Extras = {},
  ): Promise<IncomingMessage> {
    const { url, token, at, ...trust } = this.target;
    const past = at ? `${route.includes("?") ? "&" : "?"}at=${encodeURIComponent(at)}` : "";
    const response = await openRequest(`${url}${API_PATH}${route}${past}`, {
      method,
      ...trust,
      headers: {
        ...token && { Authorization: `Bearer ${token}` },
        ...body !== undefined && { "Content-Type": contentType ?? "application/json" },
        ...ifMatch !== undefined && { "If-Match": ifMatch },
      },
      body: contentType ? body as HttpRequest["body"] : JSON.stringify(body),
    }).catch((error: unknown) => {
      const hint = HINTS.find(([symptom]) => symptom.test(messageOf(error)))?.[1] ?? "";
      throw new Error(`Cannot reach the controller at ${url}: ${messageOf(error)}${hint}`);
    });
    if (response.statusCode! < 300) return response;
    const { data: problem } = Problem.safeParse(parseJson(await readText(response)));
    throw problem ? new ApiError(problem.status, linesOf(problem)) : this.#foreign(response);
  }

  async send<Result = null>(
    method: string,
    route: string,
    body?: unknown,
    extras?: Extras,
  ): Promise<Result> {
    const response = await this.open(method, route, body, extras);
    const text = await readText(response);
    const answer = response.statusCode === 204 ? null : parseJson(text);
    if (answer === undefined) throw this.#foreign(response);
    return answer as Result;
  }

  #foreign({ statusCode = 0 }: IncomingMessage): ApiError {
    const message = `${this.target.url} answered ${statusCode}, but not as Airledger's API does`;
    return new ApiError(statusCode, message);
  }

  /** Follows `next` to the end, or until there are `most` items. */
  async list<Item>(route: string, query: Query = {}, most = Infinity): Promise<Page<Item>> {
    const items: Item[] = [];
    let next: string | null = null;
    do {
      const paging: Query = {
        limit: Math.min(1000, most - items.length),
        ...next && { cursor: next },
      };
      const page = await this.send<Page<Item>>("GET", withQuery(route, { ...query, ...paging }));
      items.push(...page.items);
      next = page.next;
    } while (next !== null && items.length < most);
    return { items, next };
  }

  /** Gives the name of each item by its id. */
  async namesIn(route: string): Promise<(id: string) => string> {
    const { items } = await this.list<{ id: string; name: string }>(route);
    const names = new Map(items.map(({ id, name }) => [id, name]));
    return (id) => names.get(id) ?? id;
  }

  async idsOf(route: string, noun: string, namesOrIds: string[]): Promise<string[]> {
    const { items } = await this.list<Listed>(route);
    return namesOrIds.map((nameOrId) => idAmong(items, noun, nameOrId));
  }

  async idOf(route: string, noun: string, nameOrId: string): Promise<string> {
    return idAmong((await this.list<Listed>(route)).items, noun, nameOrId);
  }
}
