import type { JSX } from "preact";
import type { Page } from "../../adapters/http/paging.ts";
import type { RefusalView } from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { useLive } from "../live.ts";
import { Alert, localTime, Table } from "../widgets.tsx";

const ATTEMPTS: Record<string, string> = {
  ConnectionRefused: "Connection",
  EnrollmentRefused: "Enrolment",
  SignInRefused: "Sign-in",
};

export function Refusals(): JSX.Element {
  const { value: page, error } = useLive(
    ["refusals"],
    "",
    () => api<Page<RefusalView>>("GET", "/refusals"),
  );
  return (
    <>
      <div class="toolbar">
        <h1>Refusals</h1>
        <span class="muted">The newest 100. A repeat is listed once in five minutes.</span>
      </div>
      <Alert error={error} />
      {page?.items.length === 0 && <p class="card empty">Nobody has been turned away.</p>}
      {!!page?.items.length && (
        <Table head={["Time", "Attempt", "From", "Reason"]}>
          {page.items.map((refusal, index) => (
            <tr key={index}>
              <td>{localTime(refusal.time)}</td>
              <td>{ATTEMPTS[refusal.type]}</td>
              <td>
                {refusal.address}
                <small class="mono">{refusal.serial ?? refusal.account}</small>
              </td>
              <td>{refusal.reason}</td>
            </tr>
          ))}
        </Table>
      )}
    </>
  );
}
