import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type {
  AccessPointView,
  EnrollmentTokenView,
  SystemView,
} from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { useAction } from "../use-action.ts";
import { Alert, Dialog, Field, localTime } from "../widgets.tsx";

type Grant = EnrollmentTokenView & SystemView & { serial: string };

/** Gives an AP its enrolment token. Without a serial, it first adds the AP. */
export function EnrolDialog(
  { serial, onClose }: { serial?: string; onClose(): void },
): JSX.Element {
  const [grant, setGrant] = useState<Grant | null>(null);
  const action = useAction();
  const issue = async (serial: string): Promise<void> =>
    setGrant({
      serial,
      ...await api<SystemView>("GET", "/system"),
      ...await api<EnrollmentTokenView>("POST", `/access-points/${serial}/enrollment-token`),
    });
  useEffect(() => void (serial && action.run(() => issue(serial))), []);
  const add = action.submit(async (form) => {
    const body = { mac: form.get("mac"), name: form.get("name") || null };
    await issue((await api<AccessPointView>("POST", "/access-points", body)).serial);
  });

  const adding = !serial && !grant;
  return (
    <Dialog
      title={adding ? "Add access point" : `Enrol ${grant?.serial ?? serial}`}
      onClose={onClose}
    >
      <form onSubmit={add}>
        <Alert error={action.error} fields={["mac", "name"]} />
        {adding && (
          <>
            <Field label="MAC address" name="mac" hint="As on its label." error={action.error}>
              {(control) => <input {...control} required spellcheck={false} />}
            </Field>
            <Field label="Name" name="name" hint="Optional." error={action.error}>
              {(control) => <input {...control} />}
            </Field>
          </>
        )}
        {grant && (
          <>
            <p>
              The token works once, until{" "}
              {localTime(grant.expiresAt)}. The commands to run on the AP are in
              docs/access-points.md.
            </p>
            <dl>
              <dt>Token</dt>
              <dd class="mono">{grant.token}</dd>
              <dt>Controller, and DHCP option 224</dt>
              <dd class="mono">{grant.option224}</dd>
              <dt>SHA-256 of the CA certificate</dt>
              <dd class="mono">{grant.caFingerprint}</dd>
            </dl>
          </>
        )}
        <div class="buttons">
          <button type="button" onClick={onClose}>{adding ? "Cancel" : "Close"}</button>
          {adding && <button type="submit" class="primary" disabled={action.busy}>Add</button>}
        </div>
      </form>
    </Dialog>
  );
}
