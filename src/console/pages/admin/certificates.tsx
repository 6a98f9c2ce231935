import type { JSX } from "preact";
import { urlOf } from "../../api.ts";
import { count, localDate } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import type { Field } from "../../forms/fields.ts";
import { useApi } from "../../live.ts";
import { showDialog, Told } from "../../overlays.tsx";
import type { AuthorityView, Page as Listed, SealingKeyView } from "../../types.ts";
import { Card, Facts, Page, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Copyable, Status, Two, When } from "../../widgets/values.tsx";

type Trusted = Pick<AuthorityView, "id" | "subject" | "notAfter" | "certificate">;

const ROTATION =
  "Every AP then gets a new certificate from it, a few at a time. Retire the old CA once none depends on it.";
const SUBJECT = {
  commonName: "Common name",
  organization: "Organisation",
  organizationalUnit: "Unit",
  email: "Email",
  locality: "City",
  state: "State",
  country: "Country code",
};
const PEM: Field = {
  name: "certificate",
  label: "Certificate, in PEM",
  kind: "area",
  required: true,
};

const short = (id: string): string => id.slice(0, 8);

function subject({ id, subject }: Trusted): JSX.Element {
  return <Two under={<span class="mono" title={id}>{short(id)}</span>}>{subject}</Two>;
}

function ShowPem({ of }: { of: Trusted }): JSX.Element {
  const show = () =>
    showDialog(
      of.subject,
      <Told>
        <p class="mono">SHA-256 {of.id}</p>
        <Copyable label="the certificate" text={of.certificate} />
      </Told>,
    );
  return <button type="button" onClick={show}>Show</button>;
}

function Authorities(): JSX.Element {
  const actions = (
    <>
      <a class="button" href={urlOf("GET /authorities/crl")} download="revoked.crl.pem">
        Revocation list
      </a>
      <Action
        label="Import a CA"
        route="POST /authorities/import"
        intro={ROTATION}
        fields={[
          { ...PEM, hint: "With its chain, if it is an intermediate." },
          { name: "privateKey", label: "Private key, in PEM", kind: "area", required: true },
          { name: "passphrase", label: "The key's passphrase", kind: "password" },
        ]}
      />
      <Action
        label="Create a CA"
        route="POST /authorities"
        intro={ROTATION}
        fields={[
          ...Object.entries(SUBJECT).map(([name, label]): Field => ({ name, label, span: "half" })),
          { name: "lifetimeDays", label: "Lifetime in days", kind: "number", span: "half" },
        ]}
      />
    </>
  );
  return (
    <Card title="Own authorities" actions={actions}>
      <Ready loaded={useApi<Listed<AuthorityView>>(["pki", "ap"], "GET /authorities")}>
        {({ items }) => (
          <Table
            rows={items}
            empty=""
            columns={{
              Subject: subject,
              State: ({ retiredAt, signsAccessPoints }) => (
                <Status of={retiredAt ? "retired" : signsAccessPoints ? "current" : "outgoing"} />
              ),
              Ends: ({ notAfter }) => localDate(notAfter),
              "Needed by": ({ dependants, retiredAt }) =>
                retiredAt ? null : items.length > 1 ? count(dependants, "AP") : "Every AP",
              Actions: (ca) => (
                <>
                  <ShowPem of={ca} />
                  {!ca.retiredAt && items.filter(({ retiredAt }) => !retiredAt).length > 1 && (
                    <Action
                      label="Retire"
                      title={`Retire ${ca.subject}`}
                      route="POST /authorities/{id}/retire"
                      params={{ id: ca.id }}
                      fields={[{
                        name: "force",
                        label: "Cut off the APs that still depend on it",
                        kind: "toggle",
                      }]}
                      confirm={short(ca.id)}
                    />
                  )}
                </>
              ),
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

function TrustedAuthorities(): JSX.Element {
  return (
    <Card
      title="Trusted authorities"
      actions={<Action label="Trust a CA" route="POST /trusted-authorities" fields={[PEM]} />}
    >
      <Ready loaded={useApi<Listed<Trusted>>(["pki"], "GET /trusted-authorities")}>
        {({ items }) => (
          <Table
            rows={items}
            empty="Trust a maker's or TIP's CA, and APs with its certificates may enrol and arrive as pending."
            columns={{
              Subject: subject,
              Ends: ({ notAfter }) => localDate(notAfter),
              Actions: (ca) => (
                <>
                  <ShowPem of={ca} />
                  <Action
                    label="Remove"
                    route="DELETE /trusted-authorities/{id}"
                    params={{ id: ca.id }}
                    confirm={short(ca.id)}
                  />
                </>
              ),
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

export function Certificates(): JSX.Element {
  const rotate = (
    <Action
      label="Rotate"
      route="POST /sealing-key/rotate"
      intro="Back the key file up again afterwards: an older copy no longer opens the log."
      confirm="sealing key"
    />
  );
  return (
    <Page
      title="Certificates"
      about="APs' certificates are renewed unattended. Each AP's are under its Diagnosis."
    >
      <Authorities />
      <TrustedAuthorities />
      <Card title="Sealing key" actions={rotate}>
        <Ready loaded={useApi<SealingKeyView>(["pki"], "GET /sealing-key")}>
          {({ keyId, rotatedAt }) => (
            <Facts
              of={{
                Id: <span class="mono">{keyId}</span>,
                "Last rotated": rotatedAt ? <When time={rotatedAt} /> : "Never",
              }}
            />
          )}
        </Ready>
      </Card>
    </Page>
  );
}
