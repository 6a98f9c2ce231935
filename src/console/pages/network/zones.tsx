import type { JSX } from "preact";
import { BANDS } from "../../format.ts";
import { heading, perBand } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { link } from "../../router.ts";
import type { Band, ZoneView } from "../../types.ts";
import { Page } from "../../widgets/layout.tsx";
import { Collection, type Kind, New } from "./collection.tsx";

const upTo = (most: number): [number, string][] =>
  [20, 40, 80, 160, 320].filter((width) => width <= most).map((width) => [width, `${width} MHz`]);
export const WIDTHS: Record<Band, [number, string][]> = {
  "2G": upTo(40),
  "5G": upTo(160),
  "6G": upTo(320),
};

const ZONE: Kind<ZoneView> = {
  kind: "zone",
  noun: "zone",
  fresh: {
    dfs: true,
    rrm: true,
    channelWidth: { "2G": 20, "5G": 40, "6G": 80 },
    greMtu: 1500,
    uplinkMtu: 1500,
    dnsCheck: true,
  },
  fields: () => [
    { name: "name", label: "Name", required: true, span: "half" },
    {
      name: "country",
      label: "Country code",
      nullable: true,
      placeholder: "Each AP's own",
      span: "half",
    },
    heading("Radios"),
    {
      name: "environment",
      label: "Where the APs are",
      kind: "select",
      options: [["indoor", "Indoors"], ["outdoor", "Outdoors"]],
      hint: "6 GHz may use more power indoors.",
    },
    ...perBand((band, label) => ({
      name: `channelWidth.${band}`,
      label: `${label} width`,
      kind: "select",
      options: WIDTHS[band],
    })),
    ...perBand((band, label) => ({
      name: `txPower.${band}`,
      label: `${label} power in dBm`,
      kind: "number",
      nullable: true,
      placeholder: "Maximum",
    })),
    { name: "dfs", label: "Use DFS channels", kind: "toggle", span: "half" },
    { name: "rrm", label: "Leave a busy channel", kind: "toggle", span: "half" },
    heading("Packet sizes"),
    {
      name: "greMtu",
      label: "GRE MTU",
      kind: "number",
      required: true,
      hint: "1280 to 1500 bytes. Clients send 1500 unless the gateway tells them less.",
      span: "half",
    },
    {
      name: "uplinkMtu",
      label: "Uplink MTU",
      kind: "number",
      required: true,
      hint: "1500 to 1600 bytes. Above 1500, the switches need jumbo frames.",
      span: "half",
    },
    heading("Monitoring"),
    {
      name: "dnsCheck",
      label: "Check that public names resolve",
      kind: "toggle",
      hint: "Turn it off where the APs' network has no public DNS.",
    },
    {
      name: "scanIntervalMinutes",
      label: "Minutes between Wi-Fi scans",
      kind: "number",
      nullable: true,
      placeholder: "Never",
      span: "half",
    },
    {
      name: "ntpServers",
      label: "NTP servers",
      kind: "list",
      placeholder: "From DHCP",
      span: "half",
    },
    { name: "underlayPings", label: "Ping each AP's gateway", kind: "toggle", span: "half" },
    {
      name: "clientExperiencePings",
      label: "Client-experience pings",
      kind: "toggle",
      span: "half",
    },
    {
      name: "pingTargets",
      label: "Ping targets",
      kind: "list",
      hint: "Names or addresses, with commas. Without one, these pings do not run.",
      when: (entries) => entries.clientExperiencePings === true,
    },
  ],
};

export function Zones(): JSX.Element {
  return (
    <Page
      title="Zones"
      about="A zone is a site: its country, channel widths, power and monitoring."
      actions={<New of={ZONE} />}
    >
      <Collection
        of={ZONE}
        loaded={useList<ZoneView>(["network"], "GET /zones")}
        empty="Create a zone for each site."
        columns={{
          Name: ({ id, name }) => (
            <a href={link(["zones", id])}>
              <bdi>{name}</bdi>
            </a>
          ),
          Country: ({ country }) => country ?? "Each AP's own",
          Where: ({ environment }) => environment === "indoor" ? "Indoors" : "Outdoors",
          "Channel widths": ({ channelWidth }) =>
            `${BANDS.map(([band]) => channelWidth[band]).join(", ")} MHz`,
          DFS: ({ dfs }) => dfs ? "On" : "Off",
          Pings: (zone) =>
            [
              ...zone.clientExperiencePings ? zone.pingTargets : [],
              ...zone.underlayPings ? ["gateway"] : [],
            ].join(", ") || "Off",
        }}
      />
    </Page>
  );
}
