// Small ways to show one value.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { ago, localTime, nameOf, UNKNOWN, withLocalTimes, words } from "../format.ts";
import { link } from "../router.ts";

type Tone = "good" | "warn" | "bad" | "busy" | "quiet";

const TONES: Record<Exclude<Tone, "quiet">, string> = {
  good:
    "ok online applied up done succeeded completed adopted found current excellent very-good good normal",
  warn: "warning pending behind fair silent draining mismatch interrupted",
  bad: "critical rejected lost failed halted poor timed-out revoked login_failed host_key_changed",
  busy: "running adopting upgrading installing updating removing ordered downloading flashing",
};

export function Status(
  { of, label, tone }: { of: string; label?: string; tone?: Tone },
): JSX.Element {
  const usual = Object.entries(TONES).find(([, states]) => states.split(" ").includes(of))?.[0];
  return <span class={`badge ${tone ?? usual ?? "quiet"}`}>{label ?? words(of)}</span>;
}

/** A figure whose grade shows in its colour, and in words to a screen reader. */
export function Graded(
  { grade, children }: { grade: string | null; children: string },
): JSX.Element {
  if (!grade || children === UNKNOWN) return <>{children}</>;
  return (
    <span title={words(grade)}>
      <Status of={grade} label={children} />
      <span class="unseen">{words(grade)}</span>
    </span>
  );
}

export function Two(
  { under, children }: { under?: ComponentChildren; children: ComponentChildren },
): JSX.Element {
  return (
    <>
      <bdi>{children}</bdi>
      {under && (
        <small>
          <bdi>{withLocalTimes(under)}</bdi>
        </small>
      )}
    </>
  );
}

export function When({ time }: { time: string | null }): JSX.Element {
  return time ? <time dateTime={time} title={localTime(time)}>{ago(time)}</time> : <>{UNKNOWN}</>;
}

export function ApLink(ap: { serial: string; name?: string | null }): JSX.Element {
  return (
    <a href={link(["access-points", ap.serial])}>
      <bdi>{nameOf(ap)}</bdi>
    </a>
  );
}

export function Progress(
  { label, done, of }: { label: string; done?: number; of: number },
): JSX.Element {
  return <progress aria-label={label} value={done} max={of || 1} />;
}

export function Code({ children }: { children: string }): JSX.Element {
  return <pre tabIndex={0}>{children}</pre>;
}

export function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  const [outcome, setOutcome] = useState("Copy");
  const copy = () =>
    Promise.resolve().then(() => navigator.clipboard.writeText(text))
      .then(() => setOutcome("Copied"), () => setOutcome("Select it to copy"));
  return (
    <div class="copyable">
      <Code>{text}</Code>
      <button type="button" aria-label={`${outcome} ${label}`} onClick={copy}>{outcome}</button>
    </div>
  );
}

export function Json({ summary, of }: { summary: ComponentChildren; of: unknown }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{summary}</summary>
      {open && <Code>{JSON.stringify(of, null, 2)}</Code>}
    </details>
  );
}
