import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { urlOf } from "../../api.ts";
import { localTime, words } from "../../format.ts";
import { here, setQuery } from "../../router.ts";
import type { CommandView, EventView } from "../../types.ts";
import { Segments } from "../../widgets/filters.tsx";
import { Card } from "../../widgets/layout.tsx";
import { PagedTable, Table } from "../../widgets/table.tsx";
import { Status } from "../../widgets/values.tsx";
import { Entries } from "../history/entries.tsx";
import { EVENT_COLUMNS, Events } from "../history/events.tsx";

const MOST_LIVE = 200;
const VIEWS = [["", "Events"], ["edits", "Edits"], ["commands", "Commands"], ["log", "Its log"], [
  "live",
  "Live traffic",
]] as const;

function Traffic({ serial }: { serial: string }): JSX.Element {
  const [events, setEvents] = useState<EventView[]>([]);
  useEffect(() => {
    const source = new EventSource(urlOf("GET /traffic", { serial }));
    source.onmessage = ({ data }) =>
      setEvents((earlier) => [JSON.parse(data), ...earlier].slice(0, MOST_LIVE));
    return () => source.close();
  }, [serial]);
  return (
    <Table rows={events} columns={EVENT_COLUMNS} empty="What it sends and is sent appears here." />
  );
}

function View({ serial, view }: { serial: string; view: string }): JSX.Element {
  if (view === "live") return <Traffic serial={serial} />;
  if (view === "log") return <Events watch={["time"]} params={{ serial, type: "LogReceived" }} />;
  if (view === "edits") return <Entries params={{ serial, category: "network" }} />;
  if (view !== "commands") return <Entries params={{ serial }} />;
  return (
    <PagedTable<CommandView>
      watch={["ap"]}
      route="GET /access-points/{serial}/commands"
      params={{ serial }}
      empty="It has been sent no command."
      columns={{
        Time: ({ requestedAt }) => localTime(requestedAt),
        Command: ({ command }) => words(command),
        By: ({ requestedBy }) => requestedBy.id,
        Outcome: ({ outcome }) => <Status of={outcome} />,
        Reason: ({ reason }) => reason,
      }}
    />
  );
}

export function Timeline({ serial }: { serial: string }): JSX.Element {
  const { view = "" } = here().query;
  return (
    <>
      <div class="toolbar">
        <Segments
          label="View"
          options={VIEWS}
          current={view}
          onPick={(view) => setQuery({ view })}
        />
      </div>
      <Card>
        <View key={view} serial={serial} view={view} />
      </Card>
    </>
  );
}
