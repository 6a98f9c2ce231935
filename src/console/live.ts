import { useEffect, useState } from "preact/hooks";
import { type ApiError, call, listAll, type Params, type Route, urlOf } from "./api.ts";

const RETRY_MS = 2_000;
const TICK_MS = 15_000;
/** After a load, it rests so many times as long. This bounds what a page costs a large site. */
const REST = 4;

/** Null means that anything may have changed. */
type Watcher = (categories: string[] | null) => void;

const watchers = new Set<Watcher>();

export function refreshAll(): void {
  for (const watcher of watchers) watcher(null);
}

/** Follows the controller's change hints. Returns false while they are cut off. */
export function useChangeFeed(): boolean {
  const [connected, setConnected] = useState(true);
  useEffect(() => {
    let source: EventSource | undefined;
    let retry: ReturnType<typeof setTimeout> | undefined;
    // A browser allows six connections to a host, so only a visible tab holds one.
    const follow = (): void => {
      source?.close();
      clearTimeout(retry);
      if (document.hidden) return;
      source = new EventSource(urlOf("GET /changes"));
      source.onopen = () => {
        setConnected(true);
        refreshAll();
      };
      source.onmessage = ({ data }) => watchers.forEach((watcher) => watcher(JSON.parse(data)));
      source.onerror = () => {
        source?.close();
        setConnected(false);
        // Finds out whether the session is what ended.
        call("GET /sessions/current").catch(() => {});
        retry = setTimeout(follow, RETRY_MS);
      };
    };
    follow();
    const tick = setInterval(
      () => document.hidden || watchers.forEach((watcher) => watcher(["time"])),
      TICK_MS,
    );
    document.addEventListener("visibilitychange", follow);
    return () => {
      document.removeEventListener("visibilitychange", follow);
      source?.close();
      clearTimeout(retry);
      clearInterval(tick);
    };
  }, []);
  return connected;
}

export interface Loaded<Value> {
  value?: Value;
  error?: ApiError;
}

/**
 * Loads a value, and again when a stream in one of these categories changes. Figures give no such
 * hint, so the category `time` changes every 15 seconds. A new `key` asks for another value.
 */
export function useLive<Value>(
  categories: string[],
  key: string,
  load: () => Promise<Value>,
): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value> & { key?: string }>({});
  useEffect(() => {
    let wanted = true;
    let busy = false;
    let stale = false;
    let urgent = false;
    let wake = (): void => {};
    const reload = async (): Promise<void> => {
      for (busy = true; wanted && stale;) {
        stale = urgent = false;
        const started = performance.now();
        const result = await load().then((value) => ({ value }), (error: ApiError) => ({ error }));
        // What has been deleted is not shown any longer.
        const keeps = !("error" in result && result.error.status === 404);
        if (wanted) {
          setLoaded((old) => ({
            key,
            value: keeps && old.key === key ? old.value : undefined,
            ...result,
          }));
        }
        if (urgent) continue;
        await new Promise<void>((resolve) =>
          setTimeout(wake = resolve, REST * (performance.now() - started))
        );
      }
      busy = false;
    };
    const watcher: Watcher = (changed) => {
      if (changed && !changed.some((category) => categories.includes(category))) return;
      stale = true;
      urgent ||= !changed;
      if (!busy) void reload();
      else if (urgent) wake();
    };
    watchers.add(watcher);
    watcher(null);
    return () => {
      wanted = false;
      watchers.delete(watcher);
    };
  }, [key]);
  return loaded.key === key ? loaded : {};
}

export function useApi<Value>(categories: string[], route: Route, params?: Params): Loaded<Value> {
  return useLive(categories, urlOf(route, params), () => call<Value>(route, params));
}

/** Every page of a list. */
export function useList<Item>(categories: string[], route: Route, params?: Params): Loaded<Item[]> {
  return useLive(categories, urlOf(route, params), () => listAll<Item>(route, params));
}
