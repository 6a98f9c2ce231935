import { API_PATH } from "../adapters/http/api-path.ts";
import type { Page } from "../adapters/http/paging.ts";
import type { FieldError, Problem } from "../adapters/http/schemas.ts";

export class ApiError extends Error {
  constructor(readonly status: number, message: string, readonly errors: FieldError[] = []) {
    super(message);
  }
}

/** Emits "ended" when the controller no longer knows the session. */
export const session = new EventTarget();

export async function api<Result = void>(
  method: string,
  route: string,
  body?: unknown,
): Promise<Result> {
  const response = await fetch(API_PATH + route, {
    method,
    headers: { "X-Requested-With": "console", "Content-Type": "application/json" },
    body: JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(0, "Cannot reach the controller");
  });
  if (response.ok) return response.status === 204 ? undefined as Result : response.json();
  if (response.status === 401) session.dispatchEvent(new Event("ended"));
  const problem: Partial<Problem> = await response.json().catch(() => ({}));
  const detail = problem.detail ?? `The controller answered ${response.status}`;
  throw new ApiError(response.status, detail, problem.errors);
}

export async function listAll<Item>(route: string): Promise<Item[]> {
  const items: Item[] = [];
  for (let cursor: string | null = ""; cursor !== null;) {
    const query = new URLSearchParams({ limit: "1000", cursor });
    const page: Page<Item> = await api("GET", `${route}?${query}`);
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}
