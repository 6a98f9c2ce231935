import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call } from "../api.ts";
import { withLocalTimes, words } from "../format.ts";
import { useLive } from "../live.ts";
import type { Diagnosis } from "../types.ts";
import { Card } from "../widgets/layout.tsx";
import { LoadedTable } from "../widgets/table.tsx";
import { Status, Two } from "../widgets/values.tsx";

export function Doctor({ serial }: { serial?: string }): JSX.Element {
  const [runs, setRuns] = useState(0);
  const loaded = useLive(
    [],
    `${serial} ${runs}`,
    async () =>
      (await call<Diagnosis>("GET /doctor", { serial, now: new Date().toISOString() })).checks,
  );
  return (
    <Card
      title="Checks"
      actions={
        <button
          type="button"
          onClick={() => setRuns(runs + 1)}
        >
          Check again
        </button>
      }
    >
      <LoadedTable
        loaded={loaded}
        empty=""
        columns={{
          Check: ({ check }) => words(check),
          Result: ({ status }) => <Status of={status} />,
          Finding: ({ finding, advice }) => <Two under={advice}>{withLocalTimes(finding)}</Two>,
        }}
      />
    </Card>
  );
}
