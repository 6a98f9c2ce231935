import type { JSX } from "preact";
import type { Params } from "../../api.ts";
import { localTime, words } from "../../format.ts";
import type { EventView } from "../../types.ts";
import { type Columns, PagedTable } from "../../widgets/table.tsx";
import { Json } from "../../widgets/values.tsx";

/** The one thing in an event that tells most. */
function gist({ data }: EventView): string {
  const { frame, ...own } = data as { frame?: { params?: object } };
  const fields: Record<string, unknown> = { ...frame?.params, ...own };
  const text = [
    "log",
    "reason",
    "comment",
    "name",
    "command",
    "step",
    "username",
    "address",
    "serial",
  ]
    .map((name) => fields[name]).find((value) => typeof value === "string");
  return (text as string | undefined)?.slice(0, 300) ?? "";
}

export const EVENT_COLUMNS: Columns<EventView> = {
  Time: ({ time }) => <span class="whole">{localTime(time)}</span>,
  Event: (event) => (
    <Json
      summary={
        <>
          {words(event.type)} <bdi class="muted">{gist(event)}</bdi>
        </>
      }
      of={event.data}
    />
  ),
  By: ({ actor: { kind, id } }) => (
    <bdi>{kind === "system" ? "Controller" : kind === "access-point" ? "The AP" : id}</bdi>
  ),
};

export function Events({ watch, params }: { watch: string[]; params: Params }): JSX.Element {
  return (
    <PagedTable
      route="GET /events"
      {...{ watch, params }}
      columns={EVENT_COLUMNS}
      empty="Nothing is recorded here yet."
    />
  );
}
