import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CallerView } from "../adapters/http/schemas.ts";
import { api } from "./api.ts";
import { useChangeFeed } from "./live.ts";
import { AccessPoints } from "./pages/access-points.tsx";
import { Refusals } from "./pages/refusals.tsx";
import { Settings } from "./pages/settings.tsx";
import { Wlans } from "./pages/wlans.tsx";
import { useAction } from "./use-action.ts";
import { Alert } from "./widgets.tsx";

const PAGES = [
  { hash: "#/access-points", title: "Access points", Page: AccessPoints },
  { hash: "#/wlans", title: "WLANs", Page: Wlans },
  { hash: "#/refusals", title: "Refusals", Page: Refusals },
  { hash: "#/settings", title: "Settings", Page: Settings },
];

function useHash(): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return hash;
}

export function Shell(
  { caller, onSignOut }: { caller: CallerView; onSignOut(): void },
): JSX.Element {
  const hash = useHash();
  const live = useChangeFeed();
  const action = useAction();
  const current = PAGES.find((page) => page.hash === hash) ?? PAGES[0]!;
  useEffect(() => void (document.title = `${current.title} · Airledger`), [current]);
  const signOut = () => action.run(() => api("DELETE", "/sessions/current").then(onSignOut));
  return (
    <>
      <header>
        <span class="brand">
          <img src="/icon.svg" alt="" />Airledger
        </span>
        <nav>
          {PAGES.map((page) => (
            <a key={page.hash} href={page.hash} aria-current={page === current && "page"}>
              {page.title}
            </a>
          ))}
        </nav>
        <span class="muted">{caller.username} · {caller.role}</span>
        <button type="button" onClick={signOut}>Sign out</button>
      </header>
      <main>
        {!live && <p class="alert" role="status">Live updates are cut off; reconnecting.</p>}
        <Alert error={action.error} />
        <current.Page caller={caller} />
      </main>
    </>
  );
}
