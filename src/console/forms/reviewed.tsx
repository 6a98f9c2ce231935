// Edits of the network, which are previewed before they are applied.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, call, may, type Params, type Route } from "../api.ts";
import { count, nameOf, words } from "../format.ts";
import { closeDialog, showDialog, toast } from "../overlays.tsx";
import type { Change, ChangeReport } from "../types.ts";
import { useAttempt } from "../use-attempt.ts";
import { Diff } from "../widgets/diff.tsx";
import { Alert } from "../widgets/layout.tsx";
import { Progress } from "../widgets/values.tsx";
import type { ButtonSpec } from "./action.tsx";
import { Control } from "./control.tsx";
import type { Body, Entries } from "./fields.ts";
import { Form, type FormSpec, type Submission } from "./form.tsx";

export const SHOWN = 20;
const STALE = "Somebody changed the network meanwhile. This is the new preview.";

interface Request {
  params?: Params;
  body: object;
}

export function Preview(
  { report: { edits, accessPoints, warnings, syncEnabled } }: { report: ChangeReport },
): JSX.Element {
  const total = edits.created + edits.updated + edits.deleted;
  const pushed = accessPoints.total === 0
    ? "No AP's configuration changes"
    : `${count(accessPoints.total, "AP")} affected`;
  return (
    <>
      {warnings.map((warning) => <p key={warning} class="alert warn">{warning}</p>)}
      {!syncEnabled && <p class="alert warn">Sync is paused, so nothing is sent to APs yet.</p>}
      <h3>{total === 0 ? "Nothing changes" : count(total, "edit")}</h3>
      {edits.items.slice(0, SHOWN).map(({ action, kind, name, id, diff }, index) => (
        <details key={index} open={total === 1 && action === "update"}>
          <summary>
            {words(`${action} ${kind}`)} <bdi>{name ?? id}</bdi>
          </summary>
          <Diff of={diff} />
        </details>
      ))}
      {total > SHOWN && <small>And {total - SHOWN} more.</small>}
      <h3>{pushed}</h3>
      {accessPoints.items.map((ap, index) => (
        <details key={ap.serial} open={index === 0}>
          <summary>
            <bdi>{nameOf(ap)}</bdi> <span class="muted">{count(ap.diff.length, "difference")}</span>
          </summary>
          <Diff of={ap.diff} />
          {ap.notes.map((note) => <small key={note}>{note}</small>)}
        </details>
      ))}
      {accessPoints.total > SHOWN && <small>And {accessPoints.total - SHOWN} more.</small>}
    </>
  );
}

interface ReviewProps {
  first: ChangeReport;
  send(params: Params, ifMatch?: string): Promise<ChangeReport>;
  back(): void;
  onApplied?(): void;
}

export function Review({ first, send, back, onApplied }: ReviewProps): JSX.Element {
  const [report, setReport] = useState(first);
  const [comment, setComment] = useState("");
  const { run, busy, error } = useAttempt();
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => {
    top.current!.focus({ preventScroll: true });
    top.current!.closest("dialog")!.scrollTo(0, 0);
  }, [error]);
  const apply = () =>
    busy || run(async () => {
      const { applied } = await send({ comment }, report.etag).catch(async (error: ApiError) => {
        if (error.status !== 412) throw error;
        setReport(await send({ dryRun: true }));
        throw new ApiError(412, STALE);
      });
      closeDialog();
      toast(applied ? "Saved" : "Nothing changed");
      onApplied?.();
    });
  return (
    <>
      <div class="review" ref={top} tabIndex={-1}>
        <Alert error={error} />
        <Preview report={report} />
        <Control
          field={{
            name: "comment",
            label: "Comment",
            hint: "Optional. It is kept in the history.",
          }}
          entry={comment}
          onChange={(text) => setComment(text as string)}
        />
        {busy && <Progress label="Applying" of={1} />}
      </div>
      <div class="buttons end">
        <button type="button" onClick={back}>Back</button>
        <button type="button" class="primary" aria-disabled={busy} onClick={apply}>Apply</button>
      </div>
    </>
  );
}

type ReviewedProps = ButtonSpec & FormSpec & { onApplied?(): void };

/** For any route that takes `dryRun` and gives a report. */
export function Reviewed(
  { route, request, onApplied, label, title = label, tone, ...form }: ReviewedProps & {
    route: Route;
    request(submission: Submission): Request;
  },
): JSX.Element | null {
  async function submit(submission: Submission): Promise<JSX.Element> {
    const { params, body } = request(submission);
    const { onProgress, back } = submission;
    const send = (more: Params, ifMatch?: string): Promise<ChangeReport> =>
      call(route, { limit: SHOWN, inBatches: true, ...params, ...more }, body, {
        ifMatch,
        onProgress,
      });
    return <Review first={await send({ dryRun: true })} {...{ send, back, onApplied }} />;
  }
  if (!may(route)) return null;
  return (
    <button
      type="button"
      class={tone ?? (form.confirm ? "danger" : undefined)}
      onClick={() => showDialog(title, <Form {...form} verb="Review" submit={submit} />)}
    >
      {label}
    </button>
  );
}

export interface Edit {
  action: Change["action"];
  kind: Change["kind"];
  id?: string;
  fields?: Body;
}

export function ChangeSet(
  { changes, ...props }: ReviewedProps & { changes(body: Body, entries: Entries): Edit[] },
): JSX.Element {
  return (
    <Reviewed
      {...props}
      route="POST /change-sets"
      request={({ body, entries }) => ({ body: { changes: changes(body, entries) } })}
    />
  );
}
