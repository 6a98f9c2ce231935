import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Notice } from "../../domain/notices/model.ts";
import type { Models } from "../../projections/models/models.ts";
import type { DigestItem } from "../ports/notifier.ts";

const CHANGES: Record<string, DigestItem["change"]> = {
  NoticeOpened: "opened",
  NoticeEscalated: "escalated",
  NoticeCleared: "cleared",
};

export function isAnnounced({ type }: RecordedEvent): boolean {
  return type in CHANGES;
}

export function digestItem(
  { network }: Models,
  { type, data, metadata }: RecordedEvent,
): DigestItem {
  const notice = data as Notice;
  const name = network.accessPoints.get(notice.serial ?? "")?.name ?? null;
  return { change: CHANGES[type]!, time: metadata.time, name, clearReason: null, ...notice };
}

/** Such as "500 ap-offline opened, 2 crash cleared". */
export function summaryOf(items: DigestItem[]): string {
  const groups = [...Map.groupBy(items, ({ kind, change }) => `${kind} ${change}`)];
  return groups.sort(([, a], [, b]) => b.length - a.length)
    .map(([what, { length }]) => `${length} ${what}`).join(", ");
}
