import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call, may, type Params, type Route } from "../api.ts";
import { refreshAll } from "../live.ts";
import { showDialog, toast, Told } from "../overlays.tsx";
import { Form, type FormSpec, type Submission } from "./form.tsx";

export interface ButtonSpec {
  label: string;
  /** Of its dialog. */
  title?: string;
  tone?: "primary" | "danger";
}

interface ActionProps<Result> extends ButtonSpec, FormSpec {
  route: Route;
  params?: Params;
  body?: object;
  verb?: string;
  /** In place of calling the route with the form's body. */
  send?(submission: Submission): Promise<Result>;
  /** Text becomes a toast, and markup a dialog. */
  done?: string | ((result: Result) => string | JSX.Element | void);
}

/** A button that calls a route, through a form if it has one. A role that may not sees none. */
export function Action<Result = unknown>(props: ActionProps<Result>): JSX.Element | null {
  const {
    label,
    title = label,
    verb = label,
    tone,
    route,
    params,
    fields,
    intro,
    confirm,
    send,
    done,
  } = props;
  const [busy, setBusy] = useState(false);
  if (!may(route)) return null;

  async function submit(submission: Submission): Promise<JSX.Element | void> {
    const body = fields ? { ...props.body, ...submission.body } : props.body;
    const result = await (send?.(submission) ?? call<Result>(route, params, body));
    const told = typeof done === "function" ? done(result) : done;
    if (typeof told === "string") toast(told);
    else if (told) return <Told>{told}</Told>;
  }

  async function act(): Promise<void> {
    if (busy) return;
    if (fields || intro || confirm) {
      return showDialog(title, <Form {...props} verb={verb} submit={submit} />);
    }
    setBusy(true);
    const told = await submit({ body: {}, entries: {}, onProgress() {}, back() {} })
      .catch(({ message }: Error) => toast(message, true));
    if (told) showDialog(title, told);
    setBusy(false);
    refreshAll();
  }

  return (
    <button
      type="button"
      class={tone ?? (confirm ? "danger" : undefined)}
      aria-disabled={busy}
      onClick={act}
    >
      {label}
    </button>
  );
}
