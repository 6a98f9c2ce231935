import type { JSX } from "preact";
import { localDate, nameOf, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi } from "../../live.ts";
import type { AccessPointView, CertificateView, Page } from "../../types.ts";
import { Alert, Card, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Status } from "../../widgets/values.tsx";

const REASONS = ["unspecified", "keyCompromise", "superseded", "cessationOfOperation"];

export function Certificates({ ap }: { ap: AccessPointView }): JSX.Element {
  const params = { serial: ap.serial };
  return (
    <Card
      title="Certificates"
      actions={
        <>
          {!ap.revoked && (
            <Action
              label="Renew"
              route="POST /access-points/{serial}/certificates/renew"
              params={params}
              done="It is renewed as soon as the AP is online"
            />
          )}
          <Action
            label="Revoke"
            route="POST /access-points/{serial}/certificates/revoke"
            params={params}
            intro="The AP is dropped at once, and must be adopted again."
            fields={[{
              name: "reason",
              label: "Reason",
              kind: "select",
              options: REASONS.map((reason) => [reason, words(reason)]),
            }]}
            confirm={nameOf(ap)}
          />
        </>
      }
    >
      <Alert error={ap.renewalFailure ? { message: ap.renewalFailure } : undefined} />
      <Ready
        loaded={useApi<Page<CertificateView>>(
          ["ap"],
          "GET /access-points/{serial}/certificates",
          params,
        )}
      >
        {({ items }) => (
          <Table
            rows={items}
            empty="It gets one when it is adopted."
            columns={{
              "Serial number": ({ serialNumber }) => <span class="mono">{serialNumber}</span>,
              Ends: ({ notAfter }) => localDate(notAfter),
              State: ({ revoked, presented }) =>
                revoked
                  ? <Status of="revoked" />
                  : presented
                  ? <Status of="ok" label="In use" />
                  : <Status of="unused" />,
            }}
          />
        )}
      </Ready>
    </Card>
  );
}
