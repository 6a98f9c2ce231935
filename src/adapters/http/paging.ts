import { z } from "zod";
import { sortedBy } from "../../domain/shared/decider.ts";

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

const LIMIT_RULE = "must be a whole number from 1 to 1000";

export const PageQuery = z.strictObject({
  limit: z.coerce.number(LIMIT_RULE).int(LIMIT_RULE).min(1, LIMIT_RULE).max(1000, LIMIT_RULE)
    .default(100),
  cursor: z.string().max(200).optional().describe("`next` from the page before"),
});

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}

/** Pages a table in key order, so that a page stays put when other rows come and go. */
export function paginate<Row, Item>(
  rows: Iterable<[string, Row]>,
  { limit, cursor = "" }: z.infer<typeof PageQuery>,
  view: (row: Row) => Item,
): Page<Item> {
  const rest = sortedBy([...rows].filter(([key]) => key > cursor), ([key]) => key);
  const page = rest.slice(0, limit);
  return {
    items: page.map(([, row]) => view(row)),
    next: rest.length > limit ? page.at(-1)![0] : null,
  };
}
