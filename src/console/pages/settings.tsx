import type { JSX } from "preact";
import type { CallerView, SettingsView, SystemView } from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { BAND_LABELS } from "../bands.ts";
import { useLive } from "../live.ts";
import { useAction } from "../use-action.ts";
import { Alert } from "../widgets.tsx";

export function Settings({ caller }: { caller: CallerView }): JSX.Element {
  const action = useAction();
  const { value, error } = useLive(["network"], "", async () => ({
    ...await api<SettingsView>("GET", "/settings"),
    ...await api<SystemView>("GET", "/system"),
  }));
  const toggle = (label: string, on: boolean, changes: object): JSX.Element => (
    <button
      key={label}
      type="button"
      aria-pressed={on}
      disabled={caller.role !== "administrator" || action.busy}
      onClick={() => action.run(() => api("PATCH", "/settings", changes))}
    >
      {label}
    </button>
  );
  return (
    <>
      <div class="toolbar">
        <h1>Settings</h1>
      </div>
      <Alert error={error ?? action.error} />
      {value && (
        <dl class="card">
          <dt>New access points</dt>
          <dd class="toggles">
            {toggle("Approve by hand", !value.autoApprove, { autoApprove: false })}
            {toggle("Approve automatically", value.autoApprove, { autoApprove: true })}
          </dd>
          <dt>Radios turned on at approval. APs that are already approved keep theirs.</dt>
          <dd class="toggles">
            {BAND_LABELS.map(([band, name]) => {
              const on = value.defaultRadioStatus[band] === "auto";
              return toggle(name, on, { defaultRadioStatus: { [band]: on ? "disabled" : "auto" } });
            })}
          </dd>
          <dt>DHCP option 224</dt>
          <dd class="mono">{value.option224}</dd>
          <dt>SHA-256 of the CA certificate</dt>
          <dd class="mono">{value.caFingerprint}</dd>
          <dt>Version</dt>
          <dd>{value.version}</dd>
        </dl>
      )}
    </>
  );
}
