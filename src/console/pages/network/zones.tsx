import type { JSX } from "preact";
import { BANDS } from "../../format.ts";
import { perBand } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { link } from "../../router.ts";
import type { Band, ZoneView } from "../../types.ts";
import { Page } from "../../widgets/layout.tsx";
import { Collection, type Kind, New } from "./collection.tsx";
import { tableDefaults, tableFields } from "../../forms/table-fields.ts";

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
  fresh: tableDefaults("zone"),
  fields: () =>
    tableFields("zone", {
      "": [],
      Radios: [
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
      ],
      "Packet sizes": [],
    }),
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
