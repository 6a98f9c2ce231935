import type { JSX } from "preact";
import type { AccessPointView } from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { BAND_LABELS } from "../bands.ts";
import { useAction } from "../use-action.ts";
import { Alert, Badge, localTime } from "../widgets.tsx";

const CONFIG_BADGES = {
  applied: <Badge tone="good">Applied</Badge>,
  pending: <Badge tone="warn">Pending</Badge>,
  rejected: <Badge tone="bad">Rejected</Badge>,
};

export function AccessPointRow(
  { ap, canEdit, onEnrol }: { ap: AccessPointView; canEdit: boolean; onEnrol(): void },
): JSX.Element {
  const action = useAction();
  const send = (method: string, suffix: string, body?: object) =>
    action.run(() => api(method, `/access-points/${ap.serial}${suffix}`, body));
  const label = ap.name ?? ap.serial;
  const remove = () =>
    confirm(`Delete ${label}? It is disconnected and gets no more changes.`) && send("DELETE", "");
  const bands = BAND_LABELS.filter(([band]) => ap.radios[band].present !== false);
  const silent = ap.approval === "approved" && !bands.some(([band]) => ap.radios[band].enabled);

  return (
    <tr>
      <th scope="row">
        <bdi>{label}</bdi>
        {ap.name && <small class="mono">{ap.serial}</small>}
      </th>
      <td>
        <bdi>{ap.model ?? "Unknown"}</bdi>
        <small>{ap.firmware?.split(" / ").at(-1)}</small>
      </td>
      <td title={ap.connectionChangedAt ? `Since ${localTime(ap.connectionChangedAt)}` : undefined}>
        {ap.online ? <Badge tone="good">Online</Badge> : <Badge tone="quiet">Offline</Badge>}
        <small>{ap.online ? ap.address : ap.connectionReason}</small>
      </td>
      <td>
        {CONFIG_BADGES[ap.configStatus]}
        {ap.configReason !== "Applied" && <small>{ap.configReason}</small>}
        {ap.configDetails.map((detail) => <small key={detail} class="mono">{detail}</small>)}
      </td>
      <td>
        <div class="toggles">
          {bands.map(([band, name]) => {
            const enabled = ap.radios[band].enabled === true;
            return (
              <button
                key={band}
                type="button"
                aria-pressed={enabled}
                disabled={!canEdit || action.busy}
                onClick={() => send("PATCH", "", { radios: { [band]: { enabled: !enabled } } })}
              >
                {name}
              </button>
            );
          })}
        </div>
        {silent && <small>All radios are off, so nothing is broadcast.</small>}
      </td>
      {canEdit && (
        <td>
          <div class="buttons">
            {ap.approval === "pending" && (
              <button
                type="button"
                class="primary"
                onClick={() => send("POST", "/approve")}
              >
                Approve
              </button>
            )}
            {ap.configStatus === "rejected" && (
              <button
                type="button"
                onClick={() => send("POST", "/resync")}
              >
                Send again
              </button>
            )}
            {!ap.online && <button type="button" onClick={onEnrol}>Enrol</button>}
            <button type="button" class="danger" onClick={remove}>Delete</button>
          </div>
          <Alert error={action.error} />
        </td>
      )}
    </tr>
  );
}
