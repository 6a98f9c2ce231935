import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { type Entries, entriesFor, type Field } from "./fields.ts";

const FILTER_FROM = 12;
const MOST_CHOICES = 100;

interface ControlProps {
  field: Field;
  entry: unknown;
  error?: string;
  onChange(entry: unknown): void;
}

function Choices({ field: { label, options = [] }, entry, onChange }: ControlProps): JSX.Element {
  const [filter, setFilter] = useState("");
  const chosen = entry as unknown[];
  let matches = 0;
  const shown = options.filter(([value, text]) =>
    chosen.includes(value) ||
    (text.toLowerCase().includes(filter.toLowerCase()) && matches++ < MOST_CHOICES)
  );
  return (
    <>
      {options.length > FILTER_FROM && (
        <input
          type="search"
          aria-label={`Filter ${label}`}
          placeholder="Filter"
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      <div class="choices">
        {shown.map(([value, text]) => (
          <label key={value} class="choice">
            <input
              type="checkbox"
              checked={chosen.includes(value)}
              onChange={({ currentTarget }) =>
                onChange(
                  currentTarget.checked
                    ? [...chosen, value]
                    : chosen.filter((one) => one !== value),
                )}
            />
            <bdi>{text}</bdi>
          </label>
        ))}
        {options.length === 0 && <small>There are none yet.</small>}
      </div>
    </>
  );
}

function Rows({ field: { fields = [] }, entry, onChange }: ControlProps): JSX.Element {
  const rows = entry as Entries[];
  return (
    <>
      {rows.map((row, index) => (
        <div key={index} class="form-row">
          {fields.map((field) => (
            <Control
              key={field.name}
              field={field}
              entry={row[field.name]}
              onChange={(value) => onChange(rows.with(index, { ...row, [field.name]: value }))}
            />
          ))}
          <button type="button" onClick={() => onChange(rows.toSpliced(index, 1))}>Remove</button>
        </div>
      ))}
      <button type="button" onClick={() => onChange([...rows, entriesFor(fields)])}>Add one</button>
    </>
  );
}

function Input({ field, entry, error, onChange, id }: ControlProps & { id: string }): JSX.Element {
  const { kind = "text", required, placeholder, options = [] } = field;
  const common = {
    id,
    required,
    "aria-invalid": Boolean(error),
    "aria-describedby": `${id}-notes`,
  };
  if (kind === "select") {
    return (
      <select
        {...common}
        value={options.findIndex(([value]) => value === entry)}
        onChange={({ currentTarget }) => onChange(options[+currentTarget.value]![0])}
      >
        {options.map(([, text], index) => <option key={index} value={index}>{text}</option>)}
      </select>
    );
  }
  if (kind === "file") {
    return (
      <input
        {...common}
        type="file"
        onChange={({ currentTarget }) => onChange(currentTarget.files![0] ?? "")}
      />
    );
  }
  const typed = {
    ...common,
    placeholder,
    spellcheck: false,
    value: entry as string,
    onInput: ({ currentTarget }: Event) => onChange((currentTarget as HTMLInputElement).value),
  };
  if (kind === "area") return <textarea {...typed} rows={4} />;
  if (kind === "password") return <input {...typed} type="password" autocomplete="new-password" />;
  if (kind === "number") return <input {...typed} type="number" step="any" />;
  if (kind === "time") return <input {...typed} type="time" />;
  return <input {...typed} autocomplete="off" autocapitalize="none" />;
}

export function Control(props: ControlProps): JSX.Element {
  const { field: { kind, label, hint, span = "" }, entry, error, onChange } = props;
  const id = useId();
  const notes = (
    <div id={`${id}-notes`}>
      {hint && <small>{hint}</small>}
      {error && <small class="field-error" role="alert">{error}</small>}
    </div>
  );
  if (kind === "heading") return <h3>{label}</h3>;
  if (kind === "choices" || kind === "rows") {
    return (
      <fieldset class="field" aria-describedby={`${id}-notes`}>
        <legend>{label}</legend>
        {kind === "rows" ? <Rows {...props} /> : <Choices {...props} />}
        {notes}
      </fieldset>
    );
  }
  return (
    <div class={`field ${span}`}>
      {kind === "toggle"
        ? (
          <label class="choice">
            <input
              type="checkbox"
              checked={entry === true}
              aria-describedby={`${id}-notes`}
              onChange={({ currentTarget }) => onChange(currentTarget.checked)}
            />
            {label}
          </label>
        )
        : (
          <>
            <label for={id}>{label}</label>
            <Input {...props} id={id} />
          </>
        )}
      {notes}
    </div>
  );
}
