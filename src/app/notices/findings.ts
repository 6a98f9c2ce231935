import type { Findings, Subject } from "../../domain/notices/model.ts";
import type { Origin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

export async function recordFindings(
  { ledger, clock }: Services,
  subject: Subject,
  { raise, clear }: Findings,
  origin: Origin,
): Promise<void> {
  // Nearly every look finds nothing new, and must not queue on the one stream.
  if (raise.length + clear.length === 0) return;
  const conditions = raise.map((condition) => ({ ...condition, id: newId() }));
  await ledger.execute("notices", {
    type: "Assess",
    subject,
    raise: conditions,
    clear,
    now: clock.now(),
  }, origin);
}
