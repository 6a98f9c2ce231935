import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call, may } from "../../api.ts";
import { count, localTime, valueText } from "../../format.ts";
import { Preview, Review, SHOWN } from "../../forms/reviewed.tsx";
import { useApi } from "../../live.ts";
import { closeDialog, showDialog, Told } from "../../overlays.tsx";
import type { RevertReport } from "../../types.ts";
import { Segments } from "../../widgets/filters.tsx";
import { Ready } from "../../widgets/layout.tsx";

const PREVIEW = "GET /change-sets/{id}/revert";
const APPLY = "POST /change-sets/{id}/revert";
const CHOICES = [["refuse", "Undecided"], ["keep", "Keep later changes"], [
  "overwrite",
  "Overwrite them",
]] as const;

function Conflicts({ total, items }: RevertReport["conflicts"]): JSX.Element {
  return (
    <>
      <h3>{count(total, "conflict")} with later changes</h3>
      {items.slice(0, SHOWN).map(({ message, path, current, wanted, later }, index) => (
        <div key={index} class="alert warn">
          <bdi>{message}</bdi>
          {path && (
            <small>
              <bdi>Now {valueText(current)}; before, {valueText(wanted)}</bdi>
            </small>
          )}
          {later.map(({ id, time, sentence }) => (
            <small key={id}>
              <bdi>{localTime(time)}: {sentence}</bdi>
            </small>
          ))}
        </div>
      ))}
    </>
  );
}

function Plan({ id }: { id: string }): JSX.Element {
  const [onConflict, choose] = useState("refuse");
  const params = { id, onConflict, limit: SHOWN };
  // It follows no hint: what is applied must be what was read.
  const loaded = useApi<RevertReport>([], PREVIEW, params);
  const [first] = useState<{ report?: RevertReport }>({});
  const { conflicts } = loaded.value ?? first.report ?? {};
  first.report ??= loaded.value;
  return (
    <div class="stack">
      {conflicts && conflicts.total > 0 && (
        <>
          <Conflicts {...conflicts} />
          <Segments label="Conflicts" options={CHOICES} current={onConflict} onPick={choose} />
        </>
      )}
      <Ready loaded={loaded}>
        {(report) =>
          may(APPLY) && report.conflicts.blocking === 0
            ? (
              <Review
                key={onConflict}
                first={report}
                back={closeDialog}
                send={({ dryRun, comment }, ifMatch) =>
                  dryRun
                    ? call(PREVIEW, params)
                    : call(APPLY, { ...params, comment, inBatches: true }, undefined, { ifMatch })}
              />
            )
            : (
              <Told>
                <Preview report={report} />
                <p class="muted">
                  {may(APPLY) ? "Settle the conflicts to apply it." : "An operator can apply it."}
                </p>
              </Told>
            )}
      </Ready>
    </div>
  );
}

export function Revert({ change }: { change: string }): JSX.Element {
  return (
    <button
      type="button"
      onClick={() => showDialog("Revert this change", <Plan id={change} />)}
    >
      Revert…
    </button>
  );
}
