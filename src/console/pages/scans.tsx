import type { JSX } from "preact";
import { bandName, BANDS, figure } from "../format.ts";
import { Action } from "../forms/action.tsx";
import { useApi } from "../live.ts";
import { here } from "../router.ts";
import type { Page, ScanView } from "../types.ts";
import { Filter, Search } from "../widgets/filters.tsx";
import { Alert, Card, Ready } from "../widgets/layout.tsx";
import { Table } from "../widgets/table.tsx";
import { ApLink, When } from "../widgets/values.tsx";
import { followCommand } from "./access-point/actions.tsx";

/** One AP's last scan, or the newest 100 of the fleet's. */
export function Scans({ serial }: { serial?: string }): JSX.Element {
  const { band, ssid } = here().query;
  const loaded = useApi<Page<ScanView>>(
    ["ap", "time"],
    serial ? "GET /access-points/{serial}/scans" : "GET /scans",
    { serial, band, ssid, limit: serial ? 1 : 100 },
  );
  return (
    <>
      <div class="toolbar">
        <Search name="ssid" label="SSID" />
        <Filter name="band" label="Band" any="Any band" options={BANDS} />
        {serial && (
          <Action
            label="Scan now"
            route="POST /access-points/{serial}/wifi-scan"
            params={{ serial }}
            intro="Its clients may notice a pause."
            done={followCommand}
          />
        )}
      </div>
      <Card>
        <Ready loaded={loaded}>
          {({ items }) => (
            <>
              <Alert
                error={serial && items[0]?.failure ? { message: items[0].failure } : undefined}
              />
              <Table
                rows={items.flatMap(({ neighbours, serial, time }) =>
                  neighbours.map((one) => ({ ...one, serial, time }))
                )}
                empty={
                  <>
                    No network has been heard. Scan from an AP's page, or give its{" "}
                    <a href="#/zones">zone</a> a scan interval.
                  </>
                }
                columns={{
                  SSID: ({ ssid }) => ssid ? <bdi>{ssid}</bdi> : <span class="muted">hidden</span>,
                  BSSID: ({ bssid }) => <span class="mono">{bssid}</span>,
                  Channel: ({ band, channel }) => `${figure(channel)} on ${bandName(band)}`,
                  Signal: ({ signal }) => figure(signal, "dBm"),
                  Utilisation: ({ utilization }) => figure(utilization, "%"),
                  ...!serial && { "Heard by": (row: { serial: string }) => <ApLink {...row} /> },
                  Heard: ({ time }) => <When time={time} />,
                }}
              />
            </>
          )}
        </Ready>
      </Card>
    </>
  );
}
