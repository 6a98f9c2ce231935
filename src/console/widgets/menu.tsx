import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** Further buttons, behind one. CSS hides it if the role leaves none. */
export function Menu(
  { label = "More", children }: { label?: string; children: ComponentChildren },
): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const close = (event: Event): void => {
      const element = menu.current!;
      const target = event.target as Element;
      const summary = element.querySelector("summary")!;
      const escaped = (event as KeyboardEvent).key === "Escape";
      if (!element.open || !(event.type === "click" ? target !== summary : escaped)) return;
      element.open = false;
      if (element.contains(target)) summary.focus();
    };
    for (const type of ["click", "keydown"]) document.addEventListener(type, close, true);
    return () =>
      ["click", "keydown"].forEach((type) => document.removeEventListener(type, close, true));
  }, []);
  return (
    <details class="menu" ref={menu}>
      <summary>{label}</summary>
      <div>{children}</div>
    </details>
  );
}
