import type { JSX } from "preact";
import { bandName } from "../../format.ts";
import { named } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { link } from "../../router.ts";
import type { ProfileView, WlanView } from "../../types.ts";
import { Page } from "../../widgets/layout.tsx";
import { Two } from "../../widgets/values.tsx";
import { Collection, type Kind, New } from "./collection.tsx";
import { SECURITY, shapeWlan, wlanFields } from "./wlan-fields.ts";
import { tableDefaults } from "../../forms/table-fields.ts";

export function Wlans(): JSX.Element {
  const profiles = useList<ProfileView>(["network"], "GET /profiles").value;
  const wlan: Kind<WlanView> = {
    kind: "wlan",
    noun: "WLAN",
    fresh: {
      ...tableDefaults("wlan"),
      profileIds: profiles?.filter((one) => one.default).map(({ id }) => id),
    },
    fields: (row) => wlanFields(named(profiles), row),
    shape: shapeWlan,
    loss: "Its clients are disconnected.",
  };
  return (
    <Page title="WLANs" actions={profiles && <New of={wlan} />}>
      <Collection
        of={wlan}
        loaded={useList<WlanView>(["network"], "GET /wlans")}
        empty="No WLANs yet. Create one, and the APs of its profiles broadcast it on their enabled radios."
        columns={{
          SSID: ({ id, ssid, name }) => (
            <Two under={name !== ssid && name}>
              <a href={link(["wlans", id])}>{ssid}</a>
            </Two>
          ),
          Security: ({ encryption }) => SECURITY[encryption],
          Bands: ({ bands }) => bands.map(bandName).join(", "),
          Network: ({ vlan, greGateway }) => (
            <Two under={greGateway && `GRE to ${greGateway}`}>
              {vlan ? `VLAN ${vlan}` : "Untagged"}
            </Two>
          ),
          Profiles: ({ profileIds }) =>
            profiles?.filter(({ id }) => profileIds.includes(id)).map(({ name }) => name).join(
              ", ",
            ) || "None",
        }}
      />
    </Page>
  );
}
