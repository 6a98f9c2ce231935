import type { ChangeReport } from "../adapters/http/schemas.ts";
import { clipped, counted } from "../domain/shared/text.ts";
import type { Difference } from "../projections/shared/diff.ts";
import { printable } from "./output.ts";

export { counted };

const MAX_EDITS_LISTED = 50;
const MAX_APS_NAMED = 8;

/** Shown for a new AP, so that a CSV file with shifted columns stands out. */
const PLACING = ["profile", "room", "location"];

export const SIGNS = { create: "+", update: "~", delete: "-" };

interface AccessPoint {
  serial: string;
  name: string | null;
}

export function differenceLine({ path, before, after }: Difference): string {
  const [from, to] = [before, after].map((value) => clipped(JSON.stringify(value), 600));
  if (before === null) return `+ ${path}: ${to}`;
  if (after === null) return `- ${path}: ${from}`;
  return `~ ${path}: ${from === to ? "a secret changes" : `${from} -> ${to}`}`;
}

/** APs that get the same lines are listed together. */
export function groupedLines<Item extends AccessPoint>(
  accessPoints: Item[],
  linesOf: (item: Item) => string[],
): string[] {
  const groups = Map.groupBy(accessPoints, (item) => JSON.stringify(linesOf(item)));
  return [...groups.values()].flatMap((group) => {
    const names = group.slice(0, MAX_APS_NAMED)
      .map(({ serial, name }) => name ? `${serial} (${name})` : serial);
    const more = group.length > MAX_APS_NAMED ? ` and ${group.length - MAX_APS_NAMED} more` : "";
    return ["", `${names.join(", ")}${more}:`, ...linesOf(group[0]!).map((line) => `  ${line}`)];
  });
}

function editLines({ edits }: ChangeReport): string[] {
  const lines = edits.items.slice(0, MAX_EDITS_LISTED).flatMap(
    ({ action, kind, id, name, diff }) => {
      const label = [kind, kind === "access-point" && id, name && JSON.stringify(name)];
      const placed = diff.filter(({ path }) =>
        kind === "access-point" && action === "create" && PLACING.includes(path)
      )
        .map(({ path, after }) => `${path} ${JSON.stringify(after)}`);
      if (placed.length > 0) label.push(`(${placed.join(", ")})`);
      const details = action === "update" ? diff.map((part) => `    ${differenceLine(part)}`) : [];
      return [`${SIGNS[action]} ${label.filter(Boolean).join(" ")}`, ...details];
    },
  );
  const unlisted = edits.created + edits.updated + edits.deleted - MAX_EDITS_LISTED;
  return unlisted > 0 ? [...lines, `and ${unlisted} more`] : lines;
}

export function changeReport(report: ChangeReport): string {
  const { applied, etag, syncEnabled, warnings, edits, accessPoints: { total, items } } = report;
  const lines = warnings.map((warning) => `Warning: ${warning}`);
  if (edits.items.length === 0) return [...lines, "Nothing to change."].map(printable).join("\n");
  lines.push(...editLines(report));
  if (!applied) {
    lines.push(...groupedLines(items, ({ diff, notes }) => [
      ...diff.some(({ path }) => path === "unit")
        ? ["Its first configuration"]
        : diff.map(differenceLine),
      ...notes.map((note) => `Note: ${note}`),
    ]));
    if (total > items.length) {
      lines.push("", `${counted(total - items.length, "more AP")} not shown.`);
    }
  } else {lines.push(...groupedLines(
      items.filter(({ notes }) => notes.length),
      ({ notes }) => notes,
    ));}
  const counts = `${edits.created} created, ${edits.updated} updated, ${edits.deleted} deleted; ` +
    `${counted(total, "approved AP")} affected`;
  lines.push("", applied ? `Applied: ${counts}.` : `Dry run, at ${etag}: ${counts}.`);
  if (!syncEnabled) lines.push("Sync is paused: nothing is sent until `airledger sync enable`.");
  return lines.map(printable).join("\n");
}
