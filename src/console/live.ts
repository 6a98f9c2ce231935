import { useEffect, useState } from "preact/hooks";
import { API_PATH } from "../adapters/http/api-path.ts";
import { api, type ApiError } from "./api.ts";

const RETRY_MS = 2_000;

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
      source = new EventSource(`${API_PATH}/changes`);
      source.onopen = () => {
        setConnected(true);
        refreshAll();
      };
      source.onmessage = ({ data }) => watchers.forEach((watcher) => watcher(JSON.parse(data)));
      source.onerror = () => {
        source?.close();
        setConnected(false);
        // Finds out whether the session is what ended.
        api("GET", "/sessions/current").catch(() => {});
        retry = setTimeout(follow, RETRY_MS);
      };
    };
    follow();
    document.addEventListener("visibilitychange", follow);
    return () => {
      document.removeEventListener("visibilitychange", follow);
      source?.close();
      clearTimeout(retry);
    };
  }, []);
  return connected;
}

export interface Loaded<Value> {
  value?: Value;
  error?: ApiError;
}

/** Loads a value, and again when `key` or a stream in one of these categories changes. */
export function useLive<Value>(
  categories: string[],
  key: string,
  load: () => Promise<Value>,
): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  useEffect(() => {
    let wanted = true;
    let state: "idle" | "loading" | "stale" = "idle";
    const reload = async (): Promise<void> => {
      if (state !== "idle") return void (state = "stale");
      do {
        state = "loading";
        const result = await load().then((value) => ({ value }), (error: ApiError) => ({ error }));
        if (wanted) setLoaded(({ value }) => ({ value, ...result }));
      } while (wanted && state !== "loading");
      state = "idle";
    };
    const watcher: Watcher = (changed) => {
      if (!changed || changed.some((category) => categories.includes(category))) void reload();
    };
    watchers.add(watcher);
    void reload();
    return () => {
      wanted = false;
      watchers.delete(watcher);
    };
  }, [key]);
  return loaded;
}
