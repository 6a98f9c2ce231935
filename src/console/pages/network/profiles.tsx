import type { JSX } from "preact";
import { count } from "../../format.ts";
import { perBand } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { useNamed } from "../../lookups.ts";
import { link } from "../../router.ts";
import type { ProfileView } from "../../types.ts";
import { Page } from "../../widgets/layout.tsx";
import { Status } from "../../widgets/values.tsx";
import { Collection, type Kind, New } from "./collection.tsx";
import { tableDefaults, tableFields } from "../../forms/table-fields.ts";

export function Profiles(): JSX.Element {
  const loaded = useList<ProfileView>(["network"], "GET /profiles");
  const zones = useNamed("GET /zones");
  const wlans = useNamed("GET /wlans");
  const profile: Kind<ProfileView> = {
    kind: "profile",
    noun: "profile",
    fresh: {
      ...tableDefaults("profile"),
      zoneId: loaded.value?.find((one) => one.default)?.zoneId,
    },
    fields: (row) =>
      tableFields("profile", {
        "": [
          { name: "zoneId", label: "Zone", kind: "select", options: zones.options, span: "half" },
          { name: "wlanIds", label: "WLANs", kind: "choices", options: wlans.options },
          ...perBand((band, label) => ({
            name: `txPower.${band}`,
            label: `${label} power in dBm`,
            kind: "number",
            nullable: true,
            placeholder: "The zone's",
          })),
          {
            name: "default",
            label: "Default for new APs and WLANs",
            kind: "toggle",
            when: () => !row?.default,
          },
        ],
      }),
  };
  return (
    <Page
      title="Profiles"
      about="A profile gives its APs a zone and a set of WLANs. Assign APs from their list."
      actions={loaded.value && zones.options.length > 0 && <New of={profile} />}
    >
      <Collection
        of={profile}
        loaded={loaded}
        empty="Create a profile for each kind of place."
        columns={{
          Name: (row) => (
            <>
              <bdi>{row.name}</bdi> {row.default && <Status of="default" />}
            </>
          ),
          Zone: ({ zoneId }) => zones.of(zoneId),
          WLANs: ({ wlanIds }) => wlanIds.map(wlans.of).join(", ") || "None",
          "Access points": ({ id, accessPoints }) => (
            <a href={link(["access-points"], { profile: id })}>
              {count(accessPoints.length, "AP")}
            </a>
          ),
        }}
      />
    </Page>
  );
}
