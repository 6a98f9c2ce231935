import type { Comparison } from "../adapters/http/routes/history.ts";
import type { RevertReport } from "../adapters/http/routes/reverts.ts";
import type { Verdict } from "../app/audit/verdict.ts";
import type { Whereabouts } from "../app/history/whereabouts.ts";
import type { Why } from "../app/history/why.ts";
import { counted } from "../domain/shared/text.ts";
import type { Difference } from "../projections/shared/diff.ts";
import type { EntryView } from "../projections/history/entry-view.ts";
import { changeReport, differenceLine, SIGNS } from "./change-report.ts";
import { printable } from "./output.ts";

const MAX_CHANGES_LISTED = 12;

const joined = (lines: string[]): string => lines.map(printable).join("\n");
const told = ({ time, sentence }: EntryView): string => `${time}  ${sentence}`;

function differenceLines(changes: Difference[], most = Infinity): string[] {
  const lines = changes.slice(0, most).map((change) => `    ${differenceLine(change)}`);
  const more = changes.length - most;
  return more > 0 ? [...lines, `    and ${more} more, which --json shows`] : lines;
}

export function entriesText({ items }: { items: EntryView[] }): string {
  return joined(items.flatMap((entry) => [
    `${told(entry)}${entry.revertible ? `  [${entry.change}]` : ""}`,
    ...differenceLines(entry.changes, MAX_CHANGES_LISTED),
  ])) || "None.";
}

export function comparisonText({ items }: Pick<Comparison, "items">): string {
  return joined(items.flatMap(({ action, kind, id, name, diff, configuration }) => {
    const label = [kind, (kind === "access-point" || !name) && id, name && JSON.stringify(name)];
    const expected = configuration.map((one) => ({ ...one, path: `expected ${one.path}` }));
    const details = action === "update" ? differenceLines([...diff, ...expected]) : [];
    return [`${SIGNS[action]} ${label.filter(Boolean).join(" ")}`, ...details];
  })) || "Nothing differs.";
}

/** Values with the same story are listed together. */
export function whyText({ values, entries }: Why): string {
  const stories = Map.groupBy(
    values,
    ({ causes, push, answer }) => [...causes, push, answer].join(),
  );
  const text = [...stories.values()].map((group) => {
    const { causes, push, answer } = group[0]!;
    const step = (label: string, id: string | null, otherwise = ""): string =>
      `  ${label.padEnd(8)}${id && entries[id] ? told(entries[id]) : otherwise}`;
    return joined([
      ...group.map(({ path, value, running, status }) =>
        `${path} = ${JSON.stringify(value)}` +
        (status === "applied" ? "" : ` (${status}; the AP runs ${JSON.stringify(running)})`)
      ),
      ...causes.map((id) => step("Change", id)),
      step("Push", push, "Not sent yet"),
      step("Answer", answer, "None yet"),
    ]);
  });
  return text.join("\n\n") || "It is pending, and so has no configuration.";
}

export function whereaboutsText(found: Whereabouts): string {
  const { mac, at, certainty, session, accessPoint, before, after } = found;
  if (session && accessPoint) {
    const { serial, name, location, room } = accessPoint;
    const place = [...new Set([name, location, room])].filter(Boolean).join(", ");
    return joined([
      `At ${at}, ${mac} was ${certainty === "likely" ? "likely " : ""}on AP ${serial}${
        place && ` (${place})`
      }.`,
      `It joined ${JSON.stringify(session.ssid)} on ${session.radio} at ${session.startedAt}, ` +
      `and was last reported at ${session.lastSeenAt}.`,
    ]);
  }
  return joined([
    certainty === "absent" ? `At ${at}, no AP reported ${mac}.` : `The search did not reach ${at}.`,
    ...before ? [`Before: on AP ${before.serial} until ${before.lastSeenAt}.`] : [],
    ...after ? [`After: on AP ${after.serial} from ${after.startedAt}.`] : [],
  ]);
}

export function revertText(report: RevertReport): string {
  const { total, blocking, items } = report.conflicts;
  const conflicts = items.flatMap(({ message, later }) => [
    `Conflict: ${message}`,
    ...later.map((entry) => `    ${told(entry)}  [${entry.change}]`),
  ]);
  if (total > items.length) conflicts.push(`and ${counted(total - items.length, "more conflict")}`);
  const advice = `It would be refused, for ${counted(blocking, "conflict")}; see --on-conflict.`;
  return [joined(conflicts), changeReport(report), blocking > 0 && advice].filter(Boolean).join(
    "\n\n",
  );
}

export function verdictText(verdict: Verdict): string {
  const { fault, signed, unsigned, signedLate, checkpoints, signedAt, anchor } = verdict;
  if (fault) {
    return joined([`FAILED. ${fault.message}.`, `${counted(signed, "event")} verified before it.`]);
  }
  return joined([
    `Intact: ${counted(signed, "event")} under ${
      counted(checkpoints, "checkpoint")
    }, the last signed at ${signedAt}.`,
    ...unsigned
      ? [`Not signed yet, and so not proven: the last ${counted(unsigned, "event")}.`]
      : [],
    ...signedLate
      ? [`Signed over an hour late, and proven only from then: ${counted(signedLate, "event")}.`]
      : [],
    `Key: ${verdict.keyFingerprint}`,
    `Keep this for the next check: --anchor ${anchor}`,
  ]);
}
