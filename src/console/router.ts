// The address holds all that a link should carry: the page, its tab, its filters and its range.
import { useEffect, useState } from "preact/hooks";
import { type Params, queryOf } from "./api.ts";

export interface Place {
  path: string[];
  query: Record<string, string | undefined>;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

export function here(): Place {
  const [path = "", query] = location.hash.slice(2).split("?");
  return {
    path: path.split("/").map(decoded),
    query: Object.fromEntries(new URLSearchParams(query)),
  };
}

export function link(path: string[], query: Params = {}): string {
  return `#/${path.map((part) => encodeURIComponent(part).replaceAll("%3A", ":")).join("/")}${
    queryOf(query)
  }`;
}

export function go(...path: string[]): void {
  location.hash = link(path);
}

/** Typing in a filter leaves no trail in the history. */
export function setQuery(changes: Params): void {
  const { path, query } = here();
  history.replaceState(null, "", link(path, { ...query, ...changes }));
  dispatchEvent(new Event("hashchange"));
}

export function usePlace(): Place {
  const [, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return here();
}
