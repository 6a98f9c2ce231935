import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { CallerView, ProfileView, WlanView } from "../../adapters/http/schemas.ts";
import { api, listAll } from "../api.ts";
import { BAND_LABELS } from "../bands.ts";
import { useLive } from "../live.ts";
import { useAction } from "../use-action.ts";
import { Alert, Table } from "../widgets.tsx";
import { SECURITY_LABELS, WlanForm } from "./wlan-form.tsx";

const HEAD = ["SSID", "Security", "Bands", "VLAN", "Profiles", "Actions"];

export function Wlans({ caller }: { caller: CallerView }): JSX.Element {
  const [editing, setEditing] = useState<{ wlan?: WlanView } | null>(null);
  const action = useAction();
  const { value, error } = useLive(["network"], "", async () => ({
    wlans: await listAll<WlanView>("/wlans"),
    profiles: await listAll<ProfileView>("/profiles"),
  }));
  const { wlans, profiles = [] } = value ?? {};
  const canEdit = caller.role !== "auditor";
  const remove = (wlan: WlanView) =>
    confirm(`Delete ${wlan.ssid}? Its clients are disconnected.`) &&
    action.run(() => api("DELETE", `/wlans/${wlan.id}`));

  return (
    <>
      <div class="toolbar">
        <h1>WLANs</h1>
        {canEdit && wlans && (
          <button type="button" class="primary" onClick={() => setEditing({})}>New WLAN</button>
        )}
      </div>
      <Alert error={error ?? action.error} />
      {wlans?.length === 0 && (
        <p class="card empty">
          No WLANs yet. Approved APs broadcast a new one on their enabled radios.
        </p>
      )}
      {!!wlans?.length && (
        <Table head={canEdit ? HEAD : HEAD.slice(0, -1)}>
          {wlans.map((wlan) => (
            <tr key={wlan.id}>
              <th scope="row">
                <bdi>{wlan.ssid}</bdi>
                {wlan.name !== wlan.ssid && <small>{wlan.name}</small>}
              </th>
              <td>{SECURITY_LABELS[wlan.encryption]}</td>
              <td>
                {BAND_LABELS.filter(([band]) => wlan.bands.includes(band)).map(([, name]) => name)
                  .join(", ")}
              </td>
              <td>{wlan.vlan ?? "Untagged"}</td>
              <td>
                {profiles.filter(({ id }) => wlan.profileIds.includes(id)).map(({ name }) => name)
                  .join(", ") || "None"}
              </td>
              {canEdit && (
                <td>
                  <div class="buttons">
                    <button
                      type="button"
                      onClick={() => setEditing({ wlan })}
                    >
                      Edit
                    </button>
                    <button type="button" class="danger" onClick={() => remove(wlan)}>
                      Delete
                    </button>
                  </div>
                </td>
              )}
            </tr>
          ))}
        </Table>
      )}
      {editing && (
        <WlanForm
          wlan={editing.wlan}
          profiles={profiles}
          onClose={() => setEditing(null)}
        />
      )}
    </>
  );
}
