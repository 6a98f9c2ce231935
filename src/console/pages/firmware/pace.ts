// The fields that every way of starting a rollout shares.
import { words } from "../../format.ts";
import { type Entries, type Field, heading } from "../../forms/fields.ts";
import type { Names } from "../../lookups.ts";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const hasWindow = (entries: Entries): boolean =>
  Boolean(entries["window.start"] || entries["window.end"]);
const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;

export function imageField({ options }: Names): Field {
  return { name: "firmwareId", label: "Image", kind: "select", options };
}

export const WINDOW_FIELDS: Field[] = [
  heading("Maintenance window, if any"),
  { name: "window.start", label: "From", kind: "time", span: "third" },
  { name: "window.end", label: "To", kind: "time", span: "third" },
  {
    name: "window.timeZone",
    label: "Time zone",
    kind: "select",
    span: "third",
    when: hasWindow,
    options: [...new Set([ownZone, "UTC", ...Intl.supportedValuesOf("timeZone")])].map((
      zone,
    ) => [zone, zone]),
  },
  {
    name: "window.days",
    label: "Days",
    kind: "choices",
    when: hasWindow,
    fresh: DAYS,
    options: DAYS.map((day) => [day, words(day)]),
  },
];

export function paceFields(): Field[] {
  const number = { kind: "number", span: "half" } as const;
  return [
    heading("Pace"),
    { ...number, name: "canary", placeholder: "1", label: "APs that go first" },
    { ...number, name: "soakMinutes", placeholder: "5", label: "Minutes to watch them" },
    { ...number, name: "waveSize", placeholder: "10", label: "APs in each later wave" },
    { ...number, name: "maxFailures", placeholder: "2", label: "Failures before it halts" },
    ...WINDOW_FIELDS,
  ];
}
