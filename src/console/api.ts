import { API_PATH } from "../adapters/http/api-path.ts";
import type { CallerView, FieldError, Page, Problem, Role } from "./types.ts";

/** As the OpenAPI document has it, such as `POST /wlans/{id}`. */
export type Route = `${"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} /${string}`;
/** Those that the path does not name go in the query. Empty ones are left out. */
export type Params = Record<string, string | number | boolean | null | undefined>;

/** The controller fills this in when it bundles the console. */
declare const ROLES: Record<Route, Role | "anyone">;
const RANKS = ["anyone", "auditor", "operator", "administrator"];

export class ApiError extends Error {
  constructor(readonly status: number, message: string, readonly errors: FieldError[] = []) {
    super(message);
  }
}

/** Emits "ended" when the controller no longer knows the session. */
export const session: EventTarget & { caller?: CallerView | null } = new EventTarget();

export function may(route: Route): boolean {
  return RANKS.indexOf(session.caller?.role ?? "anyone") >= RANKS.indexOf(ROLES[route]!);
}

export function queryOf(params: Params): string {
  const given = Object.entries(params).filter(([, value]) => (value ?? "") !== "");
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query && `?${query}`;
}

export function urlOf(route: Route, params: Params = {}): string {
  const rest = { ...params };
  const path = route.split(" ")[1]!.replace(/{(\w+)}/g, (_, name: string) => {
    delete rest[name];
    return encodeURIComponent(String(params[name]));
  });
  return API_PATH + path + queryOf(rest);
}

export interface Sending {
  ifMatch?: string;
  /** Gets the share of the body that has been sent. */
  onProgress?(share: number): void;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** It uses XMLHttpRequest because `fetch` cannot tell an upload's progress. */
export function call<Result = unknown>(
  route: Route,
  params?: Params,
  body?: object,
  { ifMatch, onProgress }: Sending = {},
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(route.split(" ")[0]!, urlOf(route, params));
    request.setRequestHeader("X-Requested-With", "console");
    if (ifMatch) request.setRequestHeader("If-Match", ifMatch);
    const isRaw = body instanceof Blob || body instanceof FormData;
    if (body && !isRaw) request.setRequestHeader("Content-Type", "application/json");
    if (onProgress) request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onerror = () => reject(new ApiError(0, "Cannot reach the controller"));
    request.onload = () => {
      const { status, responseText } = request;
      if (status < 300) return resolve(parsed(responseText) as Result);
      if (status === 401) session.dispatchEvent(new Event("ended"));
      const { detail, errors } = (parsed(responseText) ?? {}) as Partial<Problem>;
      reject(new ApiError(status, detail ?? `The controller answered ${status}`, errors));
    };
    request.send(isRaw ? body : JSON.stringify(body));
  });
}

export async function listAll<Item>(route: Route, params?: Params): Promise<Item[]> {
  const items: Item[] = [];
  for (let cursor: string | null = ""; cursor !== null;) {
    const page: Page<Item> = await call(route, { limit: 1_000, ...params, cursor });
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}
