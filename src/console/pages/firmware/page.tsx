import type { JSX } from "preact";
import { useList } from "../../live.ts";
import type { RolloutView } from "../../types.ts";
import { Card, Page, Ready, Tabs } from "../../widgets/layout.tsx";
import { Assignments } from "./assignments.tsx";
import { Catalogue } from "./catalogue.tsx";
import { Library } from "./library.tsx";
import { Rollouts } from "./rollouts.tsx";

function AllRollouts(): JSX.Element {
  return (
    <Card>
      <Ready loaded={useList<RolloutView>(["firmware", "ap"], "GET /rollouts")}>
        {(rows) => <Rollouts rows={rows} />}
      </Ready>
    </Card>
  );
}

export function Firmware({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page title="Firmware">
      <Tabs
        base={["firmware"]}
        current={tab}
        tabs={[
          ["library", "Library", () => <Library />],
          ["catalogue", "Catalogue", () => <Catalogue />],
          ["assignments", "Assignments", () => <Assignments />],
          ["rollouts", "Rollouts", () => <AllRollouts />],
        ]}
      />
    </Page>
  );
}
