import type { JSX } from "preact";
import { useEffect, useErrorBoundary, useRef, useState } from "preact/hooks";
import { Action } from "./forms/action.tsx";
import { useApi, useChangeFeed } from "./live.ts";
import { Overlays } from "./overlays.tsx";
import { History } from "./pages/history/page.tsx";
import { link, usePlace } from "./router.ts";
import { SECTIONS } from "./sections.tsx";
import { ThemePicker } from "./theme.tsx";
import type { CallerView, FleetSummary, SyncView } from "./types.ts";
import { Alert, Empty, Page } from "./widgets/layout.tsx";

function Navigation({ current }: { current: string }): JSX.Element {
  const { warning = 0, critical = 0 } =
    useApi<FleetSummary>(["notices"], "GET /kpis/latest").value?.openNotices ?? {};
  return (
    <nav aria-label="Main">
      {Object.entries(SECTIONS).map(([group, sections]) => (
        <div key={group}>
          <small>{group}</small>
          {sections.map(([id, label, icon]) => (
            <a key={id} href={link([id])} aria-current={id === current && "page"}>
              <svg viewBox="0 0 24 24" aria-hidden="true">
                <path d={icon} />
              </svg>
              {label}
              {id === "notices" && warning + critical > 0 && (
                <span class={`count ${critical ? "bad" : "warn"}`}>{warning + critical}</span>
              )}
            </a>
          ))}
        </div>
      ))}
    </nav>
  );
}

/** A page that fails leaves the menu working. */
function Current({ path: [id, first, second] }: { path: string[] }): JSX.Element {
  const [error] = useErrorBoundary((error) => console.error(error));
  const [, , , page] = Object.values(SECTIONS).flat().find(([one]) => one === id) ?? [];
  if (error) {
    return (
      <Page title="This page failed">
        <Alert error={error} />
      </Page>
    );
  }
  if (id === "refusals") return <History tab={id} />;
  return page?.(first, second) ?? (
    <Page title="No such page">
      <Empty>Choose one from the menu.</Empty>
    </Page>
  );
}

export function Shell(
  { caller, onSignOut }: { caller: CallerView; onSignOut(): void },
): JSX.Element {
  const { path } = usePlace();
  const live = useChangeFeed();
  const [menuOpen, setMenuOpen] = useState(false);
  const sync = useApi<SyncView>(["network"], "GET /sync").value;
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    setMenuOpen(false);
    if (document.activeElement?.closest(".tabs")) return;
    main.current!.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path.join("/")]);
  return (
    <div class={menuOpen ? "shell open" : "shell"}>
      <header>
        <button type="button" class="skip" onClick={() => main.current!.focus()}>
          Skip to the page
        </button>
        <div class="top">
          <a class="brand" href="#/">
            <img src="/icon.svg" alt="" />Airledger
          </a>
          <button type="button" aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)}>
            Menu
          </button>
        </div>
        <Navigation current={path[0]!} />
        <div class="account">
          <ThemePicker />
          <div>
            <span>
              <bdi>{caller.username}</bdi>
              <small>{caller.role}</small>
            </span>
            <Action label="Sign out" route="DELETE /sessions/current" done={onSignOut} />
          </div>
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        {!live && <p class="alert" role="status">Live updates are cut off; reconnecting.</p>}
        {sync?.enabled === false && path[0] !== "sync" && (
          <p class="alert warn">
            Sync is paused, so no change reaches APs. <a href="#/sync">See what is waiting</a>
          </p>
        )}
        <Current key={path[0]} path={path} />
      </main>
      <Overlays />
    </div>
  );
}
