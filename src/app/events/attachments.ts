import type { NewEvent } from "../../domain/shared/event.ts";
import { EVERY_ROW, shownRows } from "../../projections/kpis/buckets.ts";
import { unpackRows } from "./packing/rows.ts";
import { unpackSample } from "./packing/sample.ts";
import { unpackFrame } from "./frame-packing.ts";

/** An event's attachment as JSON. A part of a file has none. */
export function attachedJson({ type, attachment }: NewEvent): string | undefined {
  if (!attachment || type === "FilePartStored") return undefined;
  if (type === "KpiSampleRecorded") return JSON.stringify(unpackSample(attachment));
  if (type === "KpiBucketClosed") {
    return JSON.stringify(shownRows(unpackRows(attachment, EVERY_ROW)));
  }
  return unpackFrame(attachment);
}
