import type { JSX } from "preact";
import { call } from "../../api.ts";
import { count, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import type { Field } from "../../forms/fields.ts";
import { useApi } from "../../live.ts";
import { here, link, setQuery } from "../../router.ts";
import type { DiscoveryView } from "../../types.ts";
import { Card, Ready } from "../../widgets/layout.tsx";
import { PagedTable, Table } from "../../widgets/table.tsx";
import { ApLink, Progress, Status, When } from "../../widgets/values.tsx";

const PORT: Field = { name: "port", label: "SSH port", kind: "number", placeholder: "22" };
const PREFIXES: Field = {
  name: "prefixes",
  label: "MAC prefixes",
  kind: "list",
  required: true,
  placeholder: "90:3c:b3",
};

export function Discovery({ id }: { id: string }): JSX.Element {
  return (
    <Ready loaded={useApi<DiscoveryView>(["discovery"], "GET /discoveries/{id}", { id })}>
      {({ status, probed, total, found, findings }) => (
        <Card
          title={`${count(found, "AP")} found; tried ${probed.toLocaleString()} of ${
            count(total, "address", "addresses")
          }`}
          actions={status === "running"
            ? <Action label="Stop" route="POST /discoveries/{id}/cancel" params={{ id }} />
            : found > 0 && (
              <a class="button primary" href="#/access-points?state=pending">Go on to approval</a>
            )}
        >
          <Progress label="Addresses tried" done={probed} of={total} />
          <Table
            rows={findings}
            empty={status === "running"
              ? "Nothing has answered yet."
              : "Nothing answered. Check the range, and that the APs have power."}
            columns={{
              Address: ({ address }) => address,
              "Access point": ({ serial }) => serial && <ApLink serial={serial} />,
              Outcome: ({ outcome }) => <Status of={outcome} />,
              Detail: ({ detail }) => detail,
            }}
          />
        </Card>
      )}
    </Ready>
  );
}

export function Discoveries(): JSX.Element {
  const { run } = here().query;
  const starts = { verb: "Start", done: ({ id }: DiscoveryView) => setQuery({ run: id }) };
  return (
    <>
      {run && <Discovery id={run} />}
      <Card
        title="Discoveries"
        actions={
          <>
            <Action
              {...starts}
              label="Read a lease file"
              route="POST /discoveries/leases"
              fields={[
                {
                  name: "file",
                  label: "Lease file",
                  kind: "file",
                  required: true,
                  hint: "From dnsmasq, Kea or ISC dhcpd.",
                },
                PREFIXES,
                PORT,
              ]}
              send={({ body: { file, prefixes, port } }) =>
                call("POST /discoveries/leases", {
                  prefixes: String(prefixes),
                  port: port as number,
                }, file as File)}
            />
            <Action
              {...starts}
              label="Ask the neighbour table"
              route="POST /discoveries/neighbours"
              fields={[PREFIXES, PORT]}
            />
            <Action
              {...starts}
              label="Scan a network"
              tone="primary"
              route="POST /discoveries"
              intro="The controller logs in to each AP that it finds, lists it as pending, and makes it blink."
              fields={[{
                name: "ranges",
                label: "Addresses and ranges",
                kind: "list",
                required: true,
                placeholder: "10.0.47.0/24",
              }, PORT]}
            />
          </>
        }
      >
        <PagedTable<Omit<DiscoveryView, "findings" | "ranges">>
          watch={["discovery"]}
          route="GET /discoveries"
          empty="Scan the network that the APs are plugged into. Only the addresses that you name are tried."
          columns={{
            Started: ({ id, startedAt }) => (
              <a href={link(here().path, { run: id })}>
                <When time={startedAt} />
              </a>
            ),
            Source: ({ source }) => words(source),
            Status: ({ status }) => <Status of={status} />,
            Tried: ({ probed, total }) => `${probed} of ${total}`,
            Found: ({ found }) => found,
          }}
        />
      </Card>
    </>
  );
}
