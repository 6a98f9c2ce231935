import type { Row } from "../../../projections/kpis/columns.ts";
import { type Bucket, isKind, type Selection, selects } from "../../../projections/kpis/buckets.ts";
import { CLIENT } from "../../../projections/kpis/figures.ts";
import { Packer, Unpacker } from "./values.ts";

/** Keeps a bucket within one append. Past it, the clients with the fewest samples are left out. */
export const MAX_BUCKET_BYTES = 700 * 1024;

/** The names of a row's last facts. Stored buckets depend on their order. */
function factNames(key: string): string[] {
  return isKind(key, "client")
    ? ["ssid", "radio", "channel", "ip", "phy"]
    : ["channel", "channelWidth"];
}

function weightOf([key, { figures }]: [string, Row]): number {
  return isKind(key, "client") ? CLIENT.volume(figures, "samples")! : Number.MAX_SAFE_INTEGER;
}

export function packRows(rows: Bucket["rows"]): Uint8Array {
  const out = new Packer();
  const ranked = Object.entries(rows).sort((a, b) => weightOf(b) - weightOf(a));
  for (const [key, { figures, last }] of ranked) {
    if (out.bytes > MAX_BUCKET_BYTES) break;
    out.text(key);
    out.section(() => {
      out.numbers(figures);
      out.text(last ? JSON.stringify(factNames(key).map((name) => last[name])) : null);
    });
  }
  return out.finish();
}

function unpackRow(from: Unpacker, key: string): Row {
  const figures = from.numbers();
  const facts = from.text();
  if (!facts) return { figures };
  const values = JSON.parse(facts);
  return {
    figures,
    last: Object.fromEntries(factNames(key).map((name, at) => [name, values[at]])),
  };
}

/** Steps over the rows that are not wanted. */
export function unpackRows(packed: Uint8Array, selection: Selection): Bucket["rows"] {
  const rows: Bucket["rows"] = {};
  for (const from = new Unpacker(packed); !from.ended;) {
    const key = from.text()!;
    from.section(selects(selection, key) && (() => rows[key] = unpackRow(from, key)));
    if ("key" in selection && key === selection.key) break;
  }
  return rows;
}
