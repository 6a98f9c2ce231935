import type { JSX } from "preact";
import type { Params, Route } from "../../api.ts";
import { bandName, BANDS, figure, megabits } from "../../format.ts";
import { useAccessPointNames, useNamed } from "../../lookups.ts";
import { here, link } from "../../router.ts";
import type { ClientKpis } from "../../types.ts";
import { Filter, Search } from "../../widgets/filters.tsx";
import { Card, Page } from "../../widgets/layout.tsx";
import { type Columns, PagedTable } from "../../widgets/table.tsx";
import { ApLink, Graded, Two, When } from "../../widgets/values.tsx";

const WORST = [["snr", "Worst SNR first"], ["rssi", "Weakest signal first"], [
  "txPer",
  "Most errors first",
], ["txLinkSpeed", "Slowest link first"]] as const;
const WHOLE_MAC = /^[\da-f]{2}([:.-]?[\da-f]{2}){5}$/i;

export function ClientTable(
  { route = "GET /clients", params, more }: {
    route?: Route;
    params: Params;
    more?: Columns<ClientKpis>;
  },
): JSX.Element {
  const search = String(params.search ?? "");
  return (
    <PagedTable<ClientKpis>
      watch={["time"]}
      {...{ route, params }}
      empty={WHOLE_MAC.test(search)
        ? (
          <>
            It is not connected now. <a href={link(["clients", search])}>See where it has been</a>.
          </>
        )
        : "No such client is connected. Clients appear within a minute of joining a WLAN."}
      columns={{
        Client: ({ mac, ip }) => (
          <Two under={ip}>
            <a class="whole" href={link(["clients", mac])}>{mac}</a>
          </Two>
        ),
        ...more,
        WLAN: ({ ssid, radio }) => <Two under={bandName(radio)}>{ssid}</Two>,
        Signal: ({ rssi, assessments }) => (
          <Graded grade={assessments.rssi}>{figure(rssi, "dBm")}</Graded>
        ),
        SNR: ({ snr }) => figure(snr, "dB"),
        Link: ({ txLinkSpeed }) => figure(txLinkSpeed, "Mb/s"),
        Download: ({ throughputToClient }) => megabits(throughputToClient),
        Joined: ({ associatedAt }) => <When time={associatedAt} />,
      }}
    />
  );
}

export function Clients(): JSX.Element {
  const { search, band, wlan: wlanId, worst: metric } = here().query;
  const names = useAccessPointNames();
  const ranked = metric && !search && !wlanId;
  return (
    <Page title="Clients">
      <div class="toolbar">
        <Search label="MAC or IP address" />
        <Filter name="wlan" label="WLAN" any="Any WLAN" options={useNamed("GET /wlans").options} />
        <Filter name="band" label="Band" any="Any band" options={BANDS} />
        {!search && !wlanId && <Filter name="worst" label="Order" any="By MAC" options={WORST} />}
      </div>
      <Card>
        <ClientTable
          route={ranked ? "GET /kpis/worst-clients" : undefined}
          params={ranked ? { metric, band } : { search, band, wlanId }}
          more={{
            "Access point": ({ serial }) => <ApLink serial={serial} name={names.of(serial)} />,
          }}
        />
      </Card>
    </Page>
  );
}
