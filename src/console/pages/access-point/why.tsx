import type { JSX } from "preact";
import { localTime, valueText } from "../../format.ts";
import { useApi } from "../../live.ts";
import { here, link } from "../../router.ts";
import type { EntryView, Why as Trace } from "../../types.ts";
import { Search } from "../../widgets/filters.tsx";
import { chosenInstant, InstantPicker } from "../../widgets/instant.tsx";
import { Card, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Status, Two } from "../../widgets/values.tsx";

function Step({ entry }: { entry?: EntryView }): JSX.Element | null {
  if (!entry) return null;
  return (
    <div>
      <bdi>{entry.sentence}</bdi>
      <small>
        <a href={link(["history", "events"], { change: entry.change })}>{localTime(entry.time)}</a>
      </small>
    </div>
  );
}

export function Why({ serial }: { serial: string }): JSX.Element {
  const wanted = (here().query.path ?? "").toLowerCase();
  const params = { serial, at: chosenInstant("at") };
  return (
    <>
      <div class="toolbar">
        <Search name="path" label="Find a value" />
        <InstantPicker name="at" label="As of" />
      </div>
      <Card>
        <Ready
          loaded={useApi<Trace>(["network", "time"], "GET /access-points/{serial}/why", params)}
        >
          {({ values, entries }) => (
            <Table
              rows={values.filter(({ path }) => path.toLowerCase().includes(wanted))}
              empty="No such value. A pending AP has none."
              columns={{
                Value: ({ path, value }) => <Two under={path}>{valueText(value)}</Two>,
                Change: ({ causes }) => causes.map((id) => <Step key={id} entry={entries[id]} />),
                "Push and answer": ({ push, answer, status, running }) => (
                  <>
                    {status !== "applied" && (
                      <Two under={`It runs ${valueText(running)}`}>
                        <Status of={status} />
                      </Two>
                    )}
                    <Step entry={entries[push!]} />
                    <Step entry={entries[answer!]} />
                  </>
                ),
              }}
            />
          )}
        </Ready>
      </Card>
    </>
  );
}
