import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ApiError } from "../api.ts";
import { UNKNOWN, withLocalTimes } from "../format.ts";
import type { Loaded } from "../live.ts";
import { link } from "../router.ts";

interface Titled {
  title: string;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

export function Page(
  { title, about, back, actions, children }: Titled & {
    about?: ComponentChildren;
    back?: [label: string, ...path: string[]];
  },
): JSX.Element {
  useEffect(() => void (document.title = `${title} · Airledger`), [title]);
  return (
    <>
      <div class="page-head">
        <div>
          {back && <a class="back" href={link(back.slice(1))}>‹ {back[0]}</a>}
          <h1>
            <bdi>{title}</bdi>
          </h1>
          {about && <div class="muted">{about}</div>}
        </div>
        <div class="buttons">{actions}</div>
      </div>
      {children}
    </>
  );
}

export function Card({ title, actions, children }: Partial<Titled>): JSX.Element {
  return (
    <section class="card">
      {title && (
        <div class="card-head">
          <h2>
            <bdi>{title}</bdi>
          </h2>
          <div class="buttons">{actions}</div>
        </div>
      )}
      {children}
    </section>
  );
}

export type Tab = [id: string, label: string, content: () => JSX.Element];

/** Each tab is a link. The first is the default. */
export function Tabs(
  { base, current, tabs }: { base: string[]; current?: string; tabs: Tab[] },
): JSX.Element {
  const chosen = tabs.find(([id]) => id === current) ?? tabs[0]!;
  const bar = useRef<HTMLElement>(null);
  useEffect(() => {
    const { offsetLeft } = bar.current!.querySelector<HTMLElement>("[aria-current=page]")!;
    bar.current!.scrollLeft = offsetLeft - bar.current!.clientWidth / 2;
  }, [chosen[0]]);
  return (
    <>
      <nav ref={bar} class="tabs" aria-label="Sections">
        {tabs.map(([id, label]) => (
          <a key={id} href={link([...base, id])} aria-current={id === chosen[0] && "page"}>
            {label}
          </a>
        ))}
      </nav>
      <div class="stack" key={chosen[0]}>{chosen[2]()}</div>
    </>
  );
}

export function Alert({ error }: { error?: Pick<ApiError, "message"> }): JSX.Element | null {
  return error ? <p class="alert" role="alert">{error.message}</p> : null;
}

export function Empty({ children }: { children: ComponentChildren }): JSX.Element {
  return <div class="empty">{children}</div>;
}

/** Shows a value once it is there, and why it is not. */
export function Ready<Value>(
  { loaded: { value, error }, children }: {
    loaded: Loaded<Value>;
    children(value: Value): ComponentChildren;
  },
): JSX.Element {
  return (
    <>
      <Alert error={error} />
      {value !== undefined ? children(value) : !error && <div class="loading" aria-busy="true" />}
    </>
  );
}

/** A fact that is `false` is left out. */
export function Facts({ of }: { of: Record<string, ComponentChildren> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(of).filter(([, value]) => value !== false).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value ?? UNKNOWN}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Stat(
  { label, href, detail, children }: {
    label: string;
    href?: string;
    detail?: ComponentChildren;
    children: ComponentChildren;
  },
): JSX.Element {
  const content = (
    <>
      <span class="muted">{label}</span>
      <strong>{children}</strong>
      <small>{withLocalTimes(detail)}</small>
    </>
  );
  return href
    ? <a class="card stat" href={href}>{content}</a>
    : <div class="card stat">{content}</div>;
}
