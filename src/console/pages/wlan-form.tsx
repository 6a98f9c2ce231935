import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ProfileView, WlanView } from "../../adapters/http/schemas.ts";
import { api, type ApiError } from "../api.ts";
import { BAND_LABELS } from "../bands.ts";
import { useAction } from "../use-action.ts";
import { Alert, Dialog, Field, FieldError } from "../widgets.tsx";

export const SECURITY_LABELS: Record<WlanView["encryption"], string> = {
  "wpa2-wpa3": "WPA2/WPA3",
  wpa3: "WPA3",
  wpa2: "WPA2",
  owe: "Enhanced Open (OWE)",
  open: "Open",
  "wpa2-wpa3-enterprise": "WPA2/WPA3 Enterprise",
  "wpa3-enterprise": "WPA3 Enterprise",
  "wpa2-enterprise": "WPA2 Enterprise",
};

const FIELDS = ["ssid", "name", "psk", "bands", "vlan", "profileIds"];

interface ChoicesProps {
  legend: string;
  name: string;
  choices: [value: string, label: string][];
  chosen: string[];
  error?: ApiError;
}

function Choices({ legend, name, choices, chosen, error }: ChoicesProps): JSX.Element {
  return (
    <fieldset>
      <legend>{legend}</legend>
      {choices.map(([value, label]) => (
        <label key={value} class="choice">
          <input
            type="checkbox"
            name={name}
            value={value}
            defaultChecked={chosen.includes(value)}
          />
          {label}
        </label>
      ))}
      <FieldError name={name} error={error} />
    </fieldset>
  );
}

/** An edit sends only these, so that it cannot undo what someone else changed meanwhile. */
function edited(entered: object, opened: WlanView): object {
  const canonical = (value: unknown) =>
    JSON.stringify(Array.isArray(value) ? value.toSorted() : value);
  return Object.fromEntries(
    Object.entries(entered)
      .filter(([field, value]) => canonical(value) !== canonical(opened[field as keyof WlanView])),
  );
}

export function WlanForm(
  props: { wlan?: WlanView; profiles: ProfileView[]; onClose(): void },
): JSX.Element {
  const { profiles, onClose } = props;
  const [wlan] = useState(props.wlan);
  const [encryption, setEncryption] = useState<string>(wlan?.encryption ?? "wpa2-wpa3");
  const { submit, busy, error } = useAction();
  const save = submit(async (form) => {
    const vlan = form.get("vlan");
    const entered = {
      ssid: form.get("ssid"),
      name: form.get("name") || undefined,
      encryption,
      psk: form.get("psk") || undefined,
      bands: form.getAll("bands"),
      vlan: vlan ? Number(vlan) : null,
      profileIds: form.getAll("profileIds"),
    };
    if (wlan) await api("PATCH", `/wlans/${wlan.id}`, edited(entered, wlan));
    else await api("POST", "/wlans", entered);
    onClose();
  });
  const keyHint = wlan?.hasPsk ? "Leave empty to keep the current one." : "8 to 63 characters.";

  return (
    <Dialog title={wlan ? "Edit WLAN" : "New WLAN"} onClose={onClose}>
      <form onSubmit={save}>
        <Alert error={error} fields={FIELDS} />
        <Field label="SSID" name="ssid" hint="The name that devices see." error={error}>
          {(control) => <input {...control} required defaultValue={wlan?.ssid} />}
        </Field>
        <Field label="Security" name="encryption">
          {(control) => (
            <select
              {...control}
              value={encryption}
              onChange={({ currentTarget }) => setEncryption(currentTarget.value)}
            >
              {Object.entries(SECURITY_LABELS)
                // The form has no RADIUS fields, so it can keep servers but not enter them.
                .filter(([value]) => wlan?.radius || !value.endsWith("enterprise"))
                .map(([value, label]) => <option key={value} value={value}>{label}</option>)}
            </select>
          )}
        </Field>
        {/^wpa.*\d$/.test(encryption) && (
          <Field label="Passphrase" name="psk" hint={keyHint} error={error}>
            {(control) => (
              <input
                {...control}
                type="password"
                autocomplete="new-password"
                required={!wlan?.hasPsk}
              />
            )}
          </Field>
        )}
        <Choices
          legend="Bands"
          name="bands"
          choices={BAND_LABELS}
          chosen={wlan?.bands ?? ["2G", "5G"]}
          error={error}
        />
        <Field label="VLAN" name="vlan" hint="Leave empty for untagged." error={error}>
          {(control) => <input {...control} type="number" defaultValue={wlan?.vlan?.toString()} />}
        </Field>
        <Choices
          legend="Profiles"
          name="profileIds"
          choices={profiles.map(({ id, name }) => [id, name])}
          chosen={wlan?.profileIds ??
            profiles.filter((profile) => profile.default).map(({ id }) => id)}
          error={error}
        />
        <Field label="Name" name="name" hint="Optional; only operators see it." error={error}>
          {(control) => <input {...control} defaultValue={wlan?.name} />}
        </Field>
        <div class="buttons">
          <button type="button" onClick={onClose}>Cancel</button>
          <button type="submit" class="primary" disabled={busy}>Save</button>
        </div>
      </form>
    </Dialog>
  );
}
