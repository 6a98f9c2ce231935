import type { JSX } from "preact";
import { macOf, nameOf } from "../../format.ts";
import { useApi } from "../../live.ts";
import type { AccessPointView } from "../../types.ts";
import { Card, Page, Ready, Tabs } from "../../widgets/layout.tsx";
import { ClientTable } from "../clients/list.tsx";
import { Doctor } from "../doctor.tsx";
import { Scans } from "../scans.tsx";
import { Actions } from "./actions.tsx";
import { Certificates } from "./certificates.tsx";
import { Configuration } from "./configuration.tsx";
import { Graphs } from "./graphs.tsx";
import { Pings } from "./pings.tsx";
import { Summary } from "./summary.tsx";
import { Timeline } from "./timeline.tsx";
import { Why } from "./why.tsx";

export function AccessPoint({ serial, tab }: { serial: string; tab?: string }): JSX.Element {
  const loaded = useApi<AccessPointView>(
    ["network", "ap", "notices", "firmware", "gateways"],
    "GET /access-points/{serial}",
    { serial },
  );
  const ap = loaded.value;
  return (
    <Page
      title={ap ? nameOf(ap) : serial}
      back={["Access points", "access-points"]}
      about={ap && (
        <bdi>
          {[ap.name && macOf(ap.serial), ap.model, ap.location].filter(Boolean).join(" · ")}
        </bdi>
      )}
      actions={ap && <Actions ap={ap} />}
    >
      <Ready loaded={loaded}>
        {(ap) => (
          <Tabs
            base={["access-points", ap.serial]}
            current={tab}
            tabs={[
              ["summary", "Summary", () => <Summary ap={ap} />],
              ["radios", "Radio graphs", () => <Graphs serial={serial} />],
              ["pings", "Pings", () => <Pings serial={serial} />],
              ["clients", "Clients", () => (
                <Card>
                  <ClientTable params={{ serial }} />
                </Card>
              )],
              ["configuration", "Configuration", () => <Configuration ap={ap} />],
              ["why", "Why", () => <Why serial={ap.serial} />],
              ["scans", "Wi-Fi scans", () => <Scans serial={serial} />],
              ["timeline", "Timeline", () => <Timeline serial={ap.serial} />],
              ["diagnosis", "Diagnosis", () => (
                <>
                  <Doctor serial={serial} />
                  <Certificates ap={ap} />
                </>
              )],
            ]}
          />
        )}
      </Ready>
    </Page>
  );
}
