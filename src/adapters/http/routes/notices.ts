import { z } from "zod";
import { type EventReader, findEvents } from "../../../app/events/event-queries.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Refusal } from "../../../domain/shared/errors.ts";
import { type Notice, NoticeKind, Severity } from "../../../domain/notices/model.ts";
import { openNotices } from "../../../domain/notices/state.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { NOTICES_STREAM } from "../../../domain/streams.ts";
import { quoted, SingleLine } from "../../../domain/shared/text.ts";
import type { Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { NoticeView } from "../schemas.ts";
import { Id } from "./kpi-query.ts";

const NoticeQuery = PageQuery.extend({
  status: z.enum(["open", "cleared"]).default("open")
    .describe("Open ones come oldest first, and cleared ones newest first"),
  serial: Serial.optional(),
  kind: NoticeKind.optional(),
  severity: Severity.optional(),
  acknowledged: z.enum(["true", "false"]).optional(),
});

function matches(
  { serial, kind, severity, acknowledged }: z.infer<typeof NoticeQuery>,
  notice: Notice,
): boolean {
  return (!serial || notice.serial === serial) && (!kind || notice.kind === kind) &&
    (!severity || notice.severity === severity) &&
    (!acknowledged || acknowledged === String(notice.acknowledged !== null));
}

function noticeView(
  { network }: Models,
  notice: Notice,
  clearedAt: string | null = null,
): NoticeView {
  const name = network.accessPoints.get(notice.serial ?? "")?.name ?? null;
  return { clearReason: null, ...notice, name, clearedAt };
}

/** `log` holds the cleared ones. */
export function addNoticeReadings(api: Api, log: EventReader): void {
  api.addReading({
    route: "GET /notices",
    id: "listNotices",
    summary: "List notices. A page of cleared ones may be short: go on until `next` is null",
    query: NoticeQuery,
    returns: pageOf(NoticeView),
  }, async ({ query, models }) => {
    if (query.status === "open") {
      const open = openNotices(models.notices).filter((notice) => matches(query, notice));
      return paginate(
        open.map((notice): [string, Notice] => [notice.id, notice]),
        query,
        (notice) => noticeView(models, notice),
      );
    }
    const { cursor = `r${(models.revisions.get(NOTICES_STREAM) ?? -1) + 1}` } = query;
    const wanted = { ...query, cursor, type: "NoticeCleared", order: "desc" } as const;
    const { items, next } = await findEvents(log, wanted);
    const cleared = items.map(({ data, metadata }) =>
      noticeView(models, data as Notice, metadata.time)
    );
    return { items: cleared.filter((notice) => matches(query, notice)), next };
  });
}

export function addNoticeRoutes(api: Api, { ledger, clock }: Services): void {
  const { notices } = ledger.models;

  api.add({
    route: "POST /notices/{id}/acknowledge",
    id: "acknowledgeNotice",
    summary: "Say that someone has seen an open notice. It still clears by itself",
    role: "operator",
    params: z.object({ id: Id }),
    body: z.strictObject({ note: SingleLine.max(500).optional() }),
    bodyIsOptional: true,
    returns: NoticeView,
  }, async ({ params: { id }, body: { note = null }, origin }) => {
    await ledger.execute("notices", {
      type: "Acknowledge",
      id,
      note,
      by: origin.actor,
      now: clock.now(),
    }, origin);
    const notice = openNotices(notices).find((notice) => notice.id === id);
    if (!notice) throw new Refusal("not-found", `Notice ${quoted(id)} has just cleared`);
    return noticeView(ledger.models, notice);
  });
}
