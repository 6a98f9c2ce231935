import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Page } from "../../adapters/http/paging.ts";
import type { AccessPointView, CallerView } from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { useLive } from "../live.ts";
import { Alert, Table } from "../widgets.tsx";
import { AccessPointRow } from "./access-point-row.tsx";
import { EnrolDialog } from "./enrol-dialog.tsx";

const HEAD = ["Access point", "Model", "Connection", "Configuration", "Radios", "Actions"];

export function AccessPoints({ caller }: { caller: CallerView }): JSX.Element {
  const [filter, setFilter] = useState({ search: "", show: "" });
  const [cursors, setCursors] = useState<string[]>([]);
  const [enrolling, setEnrolling] = useState<{ serial?: string } | null>(null);
  const query = new URLSearchParams(filter.show);
  query.set("search", filter.search);
  query.set("cursor", cursors.at(-1) ?? "");
  const route = `/access-points?${query}`;
  const { value: page, error } = useLive(
    ["network", "ap"],
    route,
    () => api<Page<AccessPointView>>("GET", route),
  );

  const canEdit = caller.role !== "auditor";
  const narrow = (changes: Partial<typeof filter>): void => {
    setFilter({ ...filter, ...changes });
    setCursors([]);
  };
  return (
    <>
      <div class="toolbar">
        <h1>Access points</h1>
        <input
          type="search"
          aria-label="Search by name or MAC"
          placeholder="Name or MAC"
          maxLength={64}
          onInput={({ currentTarget }) => narrow({ search: currentTarget.value })}
        />
        <select
          aria-label="Show"
          onChange={({ currentTarget }) => narrow({ show: currentTarget.value })}
        >
          <option value="">All</option>
          <option value="approval=pending">Awaiting approval</option>
          <option value="online=true">Online</option>
          <option value="online=false">Offline</option>
        </select>
        {canEdit && (
          <button type="button" class="primary" onClick={() => setEnrolling({})}>
            Add access point
          </button>
        )}
      </div>
      <Alert error={error} />
      {page?.items.length === 0 && (
        <p class="card empty">
          {filter.search || filter.show
            ? "No access point matches."
            : "No access points yet. Add one by its MAC to get the token that it enrols with."}
        </p>
      )}
      {!!page?.items.length && (
        <Table head={canEdit ? HEAD : HEAD.slice(0, -1)}>
          {page.items.map((ap) => (
            <AccessPointRow
              key={ap.serial}
              ap={ap}
              canEdit={canEdit}
              onEnrol={() => setEnrolling(ap)}
            />
          ))}
        </Table>
      )}
      <div class="buttons">
        {cursors.length > 0 && (
          <button
            type="button"
            onClick={() => setCursors(cursors.slice(0, -1))}
          >
            Previous
          </button>
        )}
        {page?.next && (
          <button type="button" onClick={() => setCursors([...cursors, page.next!])}>Next</button>
        )}
      </div>
      {enrolling && <EnrolDialog serial={enrolling.serial} onClose={() => setEnrolling(null)} />}
    </>
  );
}
