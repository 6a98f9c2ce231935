import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import type { ApiError } from "./api.ts";

export function Badge(
  { tone, children }: { tone: "good" | "bad" | "warn" | "quiet"; children: string },
): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Shows an error, unless all of it is shown at these fields. */
export function Alert(
  { error, fields = [] }: { error?: ApiError; fields?: string[] },
): JSX.Element | null {
  const atFields = error?.errors.length &&
    error.errors.every(({ field }) => fields.includes(field));
  return error && !atFields ? <p class="alert" role="alert">{error.message}</p> : null;
}

export function FieldError(
  { name, error, id }: { name: string; error?: ApiError; id?: string },
): JSX.Element | null {
  const message = error?.errors.find(({ field }) => field === name)?.message;
  return message ? <small id={id} class="field-error" role="alert">{message}</small> : null;
}

interface FieldProps {
  label: string;
  name: string;
  hint?: string;
  error?: ApiError;
  children(control: { id: string; name: string; "aria-describedby": string }): JSX.Element;
}

export function Field({ label, name, hint, error, children }: FieldProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, name, "aria-describedby": `${id}-hint ${id}-error` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
      <FieldError id={`${id}-error`} name={name} error={error} />
    </div>
  );
}

export function Dialog(
  { title, onClose, children }: { title: string; onClose(): void; children: ComponentChildren },
): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} onClose={onClose} aria-label={title}>
      <h2>{title}</h2>
      {children}
    </dialog>
  );
}

export function Table(
  { head, children }: { head: string[]; children: ComponentChildren },
): JSX.Element {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>{head.map((title) => <th key={title} scope="col">{title}</th>)}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function localTime(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}
