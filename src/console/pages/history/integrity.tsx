import type { JSX } from "preact";
import { urlOf } from "../../api.ts";
import { count, localTime, withLocalTimes } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi } from "../../live.ts";
import type { AuditView, Verdict } from "../../types.ts";
import { Card, Facts, Ready } from "../../widgets/layout.tsx";
import { Code, Copyable, Status } from "../../widgets/values.tsx";

function Outcome({ fault, signed, unsigned, signedLate, anchor }: Verdict): JSX.Element {
  if (fault) return <p class="alert" role="alert">{withLocalTimes(fault.message)}.</p>;
  return (
    <>
      <p>
        <Status of="ok" label="Intact" /> {count(signed, "event")} as they were signed.
      </p>
      {unsigned > 0 && <p>Not signed yet: the last {count(unsigned, "event")}.</p>}
      {signedLate > 0 && <p>Signed over an hour late, and proven only from then: {signedLate}.</p>}
      <p>Keep this anchor elsewhere. With it, a later check shows that nothing was taken away.</p>
      <Copyable label="anchor" text={anchor!} />
    </>
  );
}

export function Integrity(): JSX.Element {
  const actions = (
    <>
      <a class="button" href={urlOf("GET /audit/export")} download>Download the export</a>
      <Action<Verdict>
        label="Verify the log"
        verb="Verify"
        tone="primary"
        route="POST /audit/verify"
        fields={[{ name: "anchor", label: "Anchor", hint: "Optional: from an earlier check." }]}
        done={(verdict) => <Outcome {...verdict} />}
      />
    </>
  );
  return (
    <Ready loaded={useApi<AuditView>(["audit", "time"], "GET /audit")}>
      {({ events, signed, signedAt, publicKey, keyFingerprint }) => (
        <>
          <Card title="The signed log" actions={actions}>
            <Facts
              of={{
                Events: events.toLocaleString(),
                Signed: signed.toLocaleString(),
                "Last checkpoint": signedAt && localTime(signedAt),
                Key: <span class="mono">{keyFingerprint}</span>,
              }}
            />
          </Card>
          <Card title="Check it without trusting this controller">
            <div class="stack">
              <p>
                Save this public key as audit-key.pem now, where its operators cannot change it.
              </p>
              <Copyable label="public key" text={publicKey} />
              <Code>airledger audit verify airledger-audit.jsonl --public-key audit-key.pem</Code>
            </div>
          </Card>
        </>
      )}
    </Ready>
  );
}
