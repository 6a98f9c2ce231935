// Controls whose value lives in the address.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { here, setQuery } from "../router.ts";

const TYPING_MS = 200;

export type Options = readonly (readonly [value: string, label: string])[];

export function Search({ name = "search", label }: { name?: string; label: string }): JSX.Element {
  const applied = here().query[name] ?? "";
  const [text, setText] = useState(applied);
  useEffect(() => setText((typed) => typed.trim() === applied ? typed : applied), [applied]);
  useEffect(() => {
    if (text.trim() === applied) return;
    const timer = setTimeout(() => setQuery({ [name]: text.trim() }), TYPING_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      maxLength={64}
      value={text}
      onInput={({ currentTarget }) => setText(currentTarget.value)}
    />
  );
}

/** `any` names the choice that filters nothing. */
export function Filter(
  { name, label, any, options }: { name: string; label: string; any?: string; options: Options },
): JSX.Element {
  const chosen = here().query[name];
  const gone: Options = chosen && options.every(([value]) => value !== chosen)
    ? [[chosen, "Unknown"]]
    : [];
  const all: Options = [...any ? [["", any] as const] : [], ...options, ...gone];
  return (
    <select
      aria-label={label}
      value={here().query[name] ?? all[0]?.[0]}
      onChange={({ currentTarget }) => setQuery({ [name]: currentTarget.value })}
    >
      {all.map(([value, text]) => <option key={value} value={value}>{text}</option>)}
    </select>
  );
}

export function Segments(
  { label, options, current, onPick }: {
    label: string;
    options: Options;
    current: string;
    onPick(value: string): void;
  },
): JSX.Element {
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([value, text]) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === current}
          onClick={() => onPick(value)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
