import type { JSX } from "preact";
import { urlOf } from "../api.ts";
import { useNamed } from "../lookups.ts";
import { here } from "../router.ts";
import { Filter } from "../widgets/filters.tsx";
import { Card, Page, Tabs } from "../widgets/layout.tsx";
import { chosenSpan, RangePicker } from "../widgets/range.tsx";
import { Table } from "../widgets/table.tsx";
import { Two } from "../widgets/values.tsx";
import { Scans } from "./scans.tsx";

const KINDS = [
  ["radios", "Radios", "Channel, utilisation, noise, clients and throughput of each radio"],
  ["access-points", "Access points", "The same, with each AP's radios together"],
  ["clients", "Clients", "Signal, rates and volume of each client"],
  ["wlans", "WLANs", "Clients and traffic of each WLAN"],
  ["zones", "Zones", "Clients, traffic and air of each zone"],
] as const;
const STEPS = [["15m", "15 minutes"], ["30m", "30 minutes"], ["1h", "An hour"], ["2h", "2 hours"], [
  "1d",
  "A day",
]] as const;

function Downloads(): JSX.Element {
  const { from, to } = chosenSpan();
  const { zone: zoneId, resolution } = here().query;
  return (
    <>
      <div class="toolbar">
        <RangePicker />
        <Filter
          name="zone"
          label="Zone"
          any="Every zone"
          options={useNamed("GET /zones").options}
        />
        <Filter name="resolution" label="Step" any="A step that suits the range" options={STEPS} />
      </div>
      <Card>
        <Table
          rows={[...KINDS]}
          empty=""
          columns={{
            Report: ([, title, about]) => <Two under={about}>{title}</Two>,
            Actions: ([kind, title]) =>
              ["csv", "json"].map((format) => (
                <a
                  key={format}
                  class="button"
                  aria-label={`${title} as ${format.toUpperCase()}`}
                  download={`${kind}.${format}`}
                  href={urlOf("GET /reports/{kind}", {
                    kind,
                    format,
                    from,
                    to,
                    zoneId,
                    resolution,
                  })}
                >
                  {format.toUpperCase()}
                </a>
              )),
          }}
        />
      </Card>
    </>
  );
}

export function Reports({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page title="Reports">
      <Tabs
        base={["reports"]}
        current={tab}
        tabs={[["figures", "Figures", () => <Downloads />], [
          "networks",
          "Networks nearby",
          () => <Scans />,
        ]]}
      />
    </Page>
  );
}
