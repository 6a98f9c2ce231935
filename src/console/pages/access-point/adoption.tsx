import type { JSX } from "preact";
import { localTime, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import type { AccessPointView, AdoptionCommand, EnrollmentTokenView } from "../../types.ts";
import { Card } from "../../widgets/layout.tsx";
import { Copyable } from "../../widgets/values.tsx";

export function AdoptionSteps({ ap }: { ap: AccessPointView }): JSX.Element {
  return (
    <ol class="steps">
      {ap.adoption!.steps.map(({ step, status, detail }) => (
        <li key={step} class={status}>
          {words(step)}{" "}
          <span class="muted">
            {status === "waiting" && ap.adoption!.endedAt ? "not reached" : status}
          </span>
          <small>{detail}</small>
        </li>
      ))}
    </ol>
  );
}

function grant(what: string, text: string, expiresAt: string): JSX.Element {
  return (
    <>
      <p>{what} It works once, until {localTime(expiresAt)}.</p>
      <Copyable label="it" text={text} />
    </>
  );
}

export function Adoption({ ap }: { ap: AccessPointView }): JSX.Element {
  const params = { serial: ap.serial };
  const ways = (
    <>
      <Action<EnrollmentTokenView>
        label="Enrolment token"
        route="POST /access-points/{serial}/enrollment-token"
        params={params}
        done={({ token, expiresAt }) =>
          grant("This is the AP's password for EST.", token, expiresAt)}
      />
      <Action<AdoptionCommand>
        label="Command for its shell"
        route="POST /access-points/{serial}/adoption-command"
        params={params}
        done={({ command, expiresAt }) => grant("Run this on the AP.", command, expiresAt)}
      />
      {ap.approval === "approved" && (
        <Action
          label="Adopt over SSH"
          route="POST /access-points/{serial}/adopt"
          params={params}
          values={ap.sighting ?? {}}
          fields={[
            { name: "address", label: "Address", span: "half" },
            { name: "port", label: "SSH port", kind: "number", placeholder: "22", span: "half" },
            {
              name: "acceptHostKey",
              label: "Accept a new host key",
              kind: "toggle",
              hint: "Only if you know that it was reset.",
            },
          ]}
        />
      )}
    </>
  );
  const running = ap.adoption?.status === "running";
  return (
    <Card
      title="Adoption"
      actions={running
        ? <Action label="Stop" route="POST /access-points/{serial}/adopt/cancel" params={params} />
        : ways}
    >
      {ap.adoption ? <AdoptionSteps ap={ap} /> : (
        <p class="muted">
          {ap.certificate
            ? "It was enrolled without SSH."
            : ap.sighting
            ? `A scan found it at ${ap.sighting.address}. It is adopted once it is approved.`
            : "It has no certificate yet. Approve it and adopt it over SSH, or run the command in its shell."}
        </p>
      )}
    </Card>
  );
}
