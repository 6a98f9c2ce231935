// A time that the reader picks. The address holds it in UTC, so a link means the same anywhere.
import type { JSX } from "preact";
import { here, setQuery } from "../router.ts";

export function chosenInstant(name: string): string | undefined {
  const time = Date.parse(here().query[name] ?? "");
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

function localInput(instant: string | undefined): string {
  if (!instant) return "";
  const date = new Date(instant);
  return new Date(+date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

export function InstantPicker({ name, label }: { name: string; label: string }): JSX.Element {
  const pick = (text: string): void => {
    const time = Date.parse(text);
    setQuery({ [name]: Number.isNaN(time) ? "" : new Date(time).toISOString() });
  };
  return (
    <label class="choice muted">
      {label}{" "}
      <input
        type="datetime-local"
        step={1}
        max="9999-12-30T00:00"
        value={localInput(chosenInstant(name))}
        onChange={({ currentTarget }) => pick(currentTarget.value)}
      />
    </label>
  );
}
