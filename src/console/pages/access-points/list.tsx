import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { may } from "../../api.ts";
import { count } from "../../format.ts";
import { useList } from "../../live.ts";
import { useNamed } from "../../lookups.ts";
import { here } from "../../router.ts";
import type { AccessPointSummary } from "../../types.ts";
import { Filter, Search } from "../../widgets/filters.tsx";
import { Card, Empty, Page, Ready } from "../../widgets/layout.tsx";
import { BulkActions } from "./bulk.tsx";
import { Grid } from "./grid.tsx";
import { arranged, rowsOf, STATES } from "./rows.ts";

export function AccessPoints(): JSX.Element {
  const loaded = useList<AccessPointSummary>(
    ["network", "ap", "notices", "time"],
    "GET /access-point-summaries",
  );
  const profiles = useNamed("GET /profiles");
  const rooms = useNamed("GET /rooms");
  const { query } = here();
  const all = useMemo(() => rowsOf(loaded.value ?? [], profiles, rooms), [
    loaded.value,
    profiles,
    rooms,
  ]);
  const rows = useMemo(() => arranged(all, query), [all, location.hash]);
  const [selected, setSelected] = useState(new Set<string>());
  const select = (serials: string[], on: boolean): void =>
    setSelected(selected[on ? "union" : "difference"](new Set(serials)));
  // An AP that a filter hides is not acted on.
  const chosen = rows.filter(({ serial }) => selected.has(serial));
  const edits = may("POST /change-sets");
  return (
    <Page
      title="Access points"
      about={loaded.value &&
        `${rows.length < all.length ? `${rows.length.toLocaleString()} of ` : ""}${
          count(all.length, "AP")
        }`}
      actions={edits && <a class="button primary" href="#/access-points/add">Add access points</a>}
    >
      <div class="toolbar">
        <Search label="Name, MAC, address or model" />
        <Filter
          name="state"
          label="State"
          any="Any state"
          options={Object.entries(STATES).map(([id, [label]]) => [id, label])}
        />
        <Filter name="profile" label="Profile" any="Any profile" options={profiles.options} />
        {query.room && (
          <Filter
            name="room"
            label="Room"
            any="Any room"
            options={[[query.room, rooms.of(query.room) ?? ""]]}
          />
        )}
        {query.node && (
          <Filter name="node" label="Node" any="Any node" options={[[query.node, query.node]]} />
        )}
        {chosen.length > 0 && (
          <BulkActions
            rows={chosen}
            {...{ profiles, rooms }}
            onDone={() => setSelected(new Set())}
          />
        )}
      </div>
      <Ready loaded={loaded}>
        {() =>
          rows.length > 0
            ? <Grid rows={rows} selected={selected} onSelect={edits ? select : undefined} />
            : (
              <Card>
                <Empty>
                  {all.length > 0
                    ? (
                      <>
                        No AP matches. <a href="#/access-points">Show all</a>
                      </>
                    )
                    : (
                      <>
                        No access points yet.{" "}
                        <a href="#/access-points/add">Scan for them, or import a list</a>.
                      </>
                    )}
                </Empty>
              </Card>
            )}
      </Ready>
    </Page>
  );
}
