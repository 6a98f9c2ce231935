import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ApiError } from "../api.ts";
import { closeDialog } from "../overlays.tsx";
import { useAttempt } from "../use-attempt.ts";
import { Alert } from "../widgets/layout.tsx";
import { Progress } from "../widgets/values.tsx";
import { Control } from "./control.tsx";
import { type Body, bodyOf, type Entries, entriesFor, type Field, visible } from "./fields.ts";

export interface FormSpec {
  intro?: ComponentChildren;
  fields?: Field[];
  values?: object;
  /** Only what differs from `values` is sent. */
  edits?: boolean;
  /** For what cannot be undone: the name that must be typed. */
  confirm?: string;
}

export interface Submission {
  body: Body;
  entries: Entries;
  onProgress(share: number): void;
  /** From a next step, to the form as it was. */
  back(): void;
}

interface FormProps extends FormSpec {
  verb: string;
  /** Otherwise it is in a dialog, which it closes. */
  inline?: boolean;
  /** May give a next step, which is shown in its place. */
  submit(submission: Submission): Promise<JSX.Element | void>;
}

/** By field name. Those that no field shows are under "". */
function placeErrors(fields: Field[], error?: ApiError): Map<string, string> {
  const placed = new Map(error?.errors.length === 0 ? [["", error.message]] : []);
  for (const { field, message } of error?.errors ?? []) {
    const path = field.replace(/^changes\.\d+\.fields\./, "");
    const { name = "" } = fields.find(({ name }) => `${path}.`.startsWith(`${name}.`)) ??
      fields.find(({ name }) => name.startsWith(`${path}.`)) ?? {};
    const line = name || !path
      ? message
      : `${path.replace(/^changes\.\d+\.?/, "")}: ${message}`.replace(/^: /, "");
    placed.set(name, placed.has(name) ? `${placed.get(name)}\n${line}` : line);
  }
  return placed;
}

export function Form(
  { intro, fields = [], values, edits, confirm, verb, inline, submit }: FormProps,
): JSX.Element {
  const [opened] = useState(() => entriesFor(fields, values));
  const [entries, setEntries] = useState(opened);
  const [typed, setTyped] = useState("");
  const [sent, setSent] = useState<number | null>(null);
  const [next, setNext] = useState<JSX.Element | null>(null);
  const { run, busy, error } = useAttempt();
  const form = useRef<HTMLFormElement>(null);
  const shown = visible(fields, entries);
  const errors = placeErrors(shown, error);
  useEffect(() => {
    form.current!.querySelector("[role=alert]")?.scrollIntoView({ block: "center" });
    form.current!.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [error]);

  const back = (): void => {
    setNext(null);
    setTimeout(() => form.current?.querySelector<HTMLElement>("[type=submit]")?.focus());
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (busy) return;
    void run(async () => {
      const body = bodyOf(fields, entries, edits ? opened : undefined);
      const step = await submit({ body, entries, onProgress: setSent, back });
      if (step) setNext(step);
      else if (!inline) closeDialog();
    });
  };
  return (
    <>
      <form ref={form} onSubmit={onSubmit} hidden={next !== null}>
        {intro && <p>{intro}</p>}
        <Alert error={errors.has("") ? { message: errors.get("")! } : undefined} />
        <div class="fields">
          {shown.map((field) => (
            <Control
              key={field.name}
              field={field}
              entry={entries[field.name]}
              error={errors.get(field.name)}
              onChange={(entry) => setEntries((others) => ({ ...others, [field.name]: entry }))}
            />
          ))}
          {confirm && (
            <Control
              field={{ name: "", label: `Type ${confirm} to confirm` }}
              entry={typed}
              onChange={(text) => setTyped(text as string)}
            />
          )}
        </div>
        {busy && sent !== null && (
          <Progress label="Progress" done={sent < 1 ? sent : undefined} of={1} />
        )}
        <div class={inline ? "buttons" : "buttons end"}>
          {!inline && <button type="button" onClick={closeDialog}>Cancel</button>}
          <button
            type="submit"
            class={confirm ? "primary danger" : "primary"}
            aria-disabled={busy}
            disabled={confirm !== undefined && typed.trim() !== confirm.trim()}
          >
            {verb}
          </button>
        </div>
      </form>
      {next}
    </>
  );
}
