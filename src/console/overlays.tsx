// Dialogs and toasts, which any code may open.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";

const TOAST_MS = 6_000;

interface Shown {
  dialog: { title: string; content: JSX.Element; id: number } | null;
  toasts: { id: number; text: string; failed: boolean }[];
}

let update: (change: (shown: Shown) => Shown) => void = () => {};
let lastId = 0;

export function showDialog(title: string, content: JSX.Element): void {
  update((shown) => ({ ...shown, dialog: { title, content, id: ++lastId } }));
}

export function closeDialog(): void {
  update((shown) => ({ ...shown, dialog: null }));
}

function dismiss(id: number): void {
  update((shown) => ({ ...shown, toasts: shown.toasts.filter((one) => one.id !== id) }));
}

/** A failure stays until it is dismissed. */
export function toast(text: string, failed = false): void {
  const id = ++lastId;
  update((shown) => ({ ...shown, toasts: [...shown.toasts.slice(-2), { id, text, failed }] }));
  if (!failed) setTimeout(() => dismiss(id), TOAST_MS);
}

function Dialog({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current!;
    const opener = document.activeElement as HTMLElement | null;
    element.showModal();
    return () => {
      element.close();
      opener?.focus();
      // The change may take its button away.
      setTimeout(
        () =>
          document.activeElement === document.body &&
          document.querySelector("main")?.focus({ preventScroll: true }),
        1_000,
      );
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      onCancel={(event) => event.target === dialog.current && closeDialog()}
      aria-labelledby={id}
    >
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

export function Overlays(): JSX.Element {
  const [{ dialog, toasts }, setShown] = useState<Shown>({ dialog: null, toasts: [] });
  update = setShown;
  // The back button leaves no dialog over another page.
  useEffect(() => {
    addEventListener("popstate", closeDialog);
    return () => removeEventListener("popstate", closeDialog);
  }, []);
  return (
    <>
      {dialog && <Dialog key={dialog.id} title={dialog.title}>{dialog.content}</Dialog>}
      <div class="toasts" role="status">
        {toasts.map(({ id, text, failed }) => (
          <p key={id} class={failed ? "failed" : undefined}>
            <span>{text}</span>
            <button type="button" class="plain" aria-label="Dismiss" onClick={() => dismiss(id)}>
              ×
            </button>
          </p>
        ))}
      </div>
    </>
  );
}

/** The content of a dialog that only tells. */
export function Told({ children }: { children: ComponentChildren }): JSX.Element {
  const content = useRef<HTMLDivElement>(null);
  useEffect(() => content.current!.focus(), []);
  return (
    <>
      <div class="stack" ref={content} tabIndex={-1}>{children}</div>
      <div class="buttons end">
        <button type="button" onClick={closeDialog}>Close</button>
      </div>
    </>
  );
}
