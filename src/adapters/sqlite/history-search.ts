// SQLite would sort all matches of `a OR b`. This walks one index range for each value instead.
import type { DatabaseSync, SQLInputValue } from "node:sqlite";
import type { EntryFilter, EntryRange } from "../../app/ports/history-index.ts";

/** Counting stops here when the rarest field is chosen. */
const MANY = 20_000;

const COLUMNS: Record<keyof EntryFilter, string[]> = {
  change: ["change"],
  object: ["object", "serial"],
  serial: ["serial"],
  actor: ["actor", "account"],
  type: ["type"],
  kind: ["kind"],
  actorKind: ["actorKind"],
};

/** One of these must hold. */
type Alternatives = [column: string, value: string][];

export function matchingNumbers(
  database: DatabaseSync,
  filter: EntryFilter,
  { from = -Infinity, to = Infinity, after, backwards, limit }: EntryRange,
): number[] {
  const numbers = (sql: string, ...values: SQLInputValue[]): number[] =>
    database.prepare(sql).all(...values).flatMap(Object.values);

  let low = 0;
  let high = Number.MAX_SAFE_INTEGER;
  if (Number.isFinite(from) || Number.isFinite(to)) {
    [low, high] = numbers(
      `SELECT coalesce(min(number), 1) AS low, coalesce(max(number), 0) AS high
        FROM entries INDEXED BY by_time WHERE time >= ? AND time < ?`,
      from,
      to,
    ) as [number, number];
  }
  if (after !== undefined) {
    const next = backwards ? "< ? ORDER BY position DESC" : "> ? ORDER BY position";
    const [first] = numbers(`SELECT number FROM entries WHERE position ${next} LIMIT 1`, after);
    if (first === undefined) return [];
    [low, high] = backwards ? [low, Math.min(high, first)] : [Math.max(low, first), high];
  }

  const fields = Object.entries(COLUMNS).flatMap(([field, columns]): Alternatives[] => {
    const values = filter[field as keyof EntryFilter];
    return values
      ? [columns.flatMap((name): Alternatives => values.map((value) => [name, value]))]
      : [];
  });
  const within = (column: string): string =>
    `FROM entries INDEXED BY by_${column} WHERE ${column} = ? AND number BETWEEN ? AND ?`;
  const sizes = fields.length < 2
    ? [0]
    : fields.map((alternatives) =>
      alternatives.reduce((size, [column, value]) => {
        const sql = `SELECT count(*) FROM (SELECT 1 ${within(column)} LIMIT ?)`;
        return size + numbers(sql, value, low, high, MANY - size)[0]!;
      }, 0)
    );
  const [rarest] = fields.splice(sizes.indexOf(Math.min(...sizes)), 1);

  const conditions = fields.map((alternatives) =>
    `AND (${alternatives.map(([column]) => `${column} = ?`).join(" OR ") || "FALSE"})`
  );
  const rest = `AND time >= ? AND time < ? ${conditions.join(" ")}
    ORDER BY number ${backwards ? "DESC" : ""} LIMIT ?`;
  const values = [low, high, from, to, ...fields.flat().map(([, value]) => value), limit];
  const found = rarest
    ? rarest.flatMap(([column, value]) =>
      numbers(`SELECT number ${within(column)} ${rest}`, value, ...values)
    )
    : numbers(
      `SELECT number FROM entries NOT INDEXED WHERE number BETWEEN ? AND ? ${rest}`,
      ...values,
    );
  return [...new Set(found)].sort((a, b) => backwards ? b - a : a - b).slice(0, limit);
}
