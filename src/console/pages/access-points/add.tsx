import type { JSX } from "preact";
import { Action } from "../../forms/action.tsx";
import { Reviewed } from "../../forms/reviewed.tsx";
import { useApi, useList } from "../../live.ts";
import { go } from "../../router.ts";
import type { AccessPointView, DhcpView, SshCredentialView } from "../../types.ts";
import { Card, Page, Ready, Tabs } from "../../widgets/layout.tsx";
import { LoadedTable } from "../../widgets/table.tsx";
import { Code, Copyable } from "../../widgets/values.tsx";
import { Discoveries } from "./discoveries.tsx";

const SERVERS: Record<string, string> = {
  kea: "Kea",
  isc: "ISC dhcpd",
  mikrotik: "MikroTik",
  windows: "Windows Server",
};

function FromList(): JSX.Element {
  return (
    <div class="columns">
      <Card
        title="From a CSV file"
        actions={
          <Reviewed
            label="Import a CSV file"
            tone="primary"
            route="POST /access-points/import"
            fields={[
              { name: "file", label: "File", kind: "file", required: true },
              { name: "approve", label: "Approve them too", kind: "toggle" },
              {
                name: "encoding",
                label: "Code page",
                placeholder: "windows-1251",
                hint: "Only for a file that is not Unicode or Western European.",
              },
            ]}
            request={({ body: { file, ...params } }) => ({
              params: params as Record<string, string>,
              body: file as File,
            })}
            onApplied={() => go("access-points")}
          />
        }
      >
        <p>
          It needs a MAC column. Rooms are created as they are met. You see what changes before it
          does.
        </p>
        <Code>
          {"MAC,Name,Profile,Room,Location\n90:3c:b3:bb:00:01,Lobby east,Default,Lobby,Above the desk"}
        </Code>
      </Card>
      <Card
        title="One, by its MAC"
        actions={
          <Action<AccessPointView>
            label="Add access point"
            verb="Add"
            route="POST /access-points"
            fields={[{
              name: "mac",
              label: "MAC address",
              required: true,
              hint: "As on its label.",
            }, { name: "name", label: "Name" }]}
            done={({ serial }) => go("access-points", serial)}
          />
        }
      >
        <p>
          Its page then gives a command to run on it, for an AP that the controller cannot reach.
        </p>
        <p>
          Under the AP with a phone, use <a href="#/install">Install an AP</a>.
        </p>
      </Card>
    </div>
  );
}

function Logins(): JSX.Element {
  return (
    <Card
      title="SSH logins"
      actions={
        <Action
          label="Add a login"
          route="POST /ssh-credentials"
          intro="A scan tries it on every AP in its range, so prefer a key to a password."
          fields={[
            { name: "name", label: "Name", required: true, span: "half" },
            { name: "username", label: "User", placeholder: "root", span: "half" },
            { name: "password", label: "Password", kind: "password" },
            {
              name: "privateKey",
              label: "Or a private key",
              kind: "area",
              hint: "Ed25519 or RSA, not encrypted.",
            },
          ]}
        />
      }
    >
      <LoadedTable
        loaded={useList<SshCredentialView>(["discovery"], "GET /ssh-credentials")}
        empty="The factory login is always tried. Add one if your APs have another."
        columns={{
          Name: ({ name }) => name,
          User: ({ username }) => username,
          Kind: ({ kind }) => kind,
          Actions: ({ id, name }) => (
            <Action
              label="Delete"
              route="DELETE /ssh-credentials/{id}"
              params={{ id }}
              confirm={name}
            />
          ),
        }}
      />
    </Card>
  );
}

function Dhcp(): JSX.Element {
  return (
    <Ready loaded={useApi<DhcpView>(["nodes"], "GET /dhcp")}>
      {({ option224, settings }) => (
        <div class="columns">
          {Object.entries({ "Option 224": option224, ...settings }).map(([server, text]) => (
            <Card key={server} title={SERVERS[server] ?? server}>
              <Copyable label={server} text={text} />
            </Card>
          ))}
        </div>
      )}
    </Ready>
  );
}

export function AddAccessPoints({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page title="Add access points" back={["Access points", "access-points"]}>
      <Tabs
        base={["access-points", "add"]}
        current={tab}
        tabs={[
          ["scan", "Scan", () => <Discoveries />],
          ["list", "CSV or MAC", () => <FromList />],
          ["logins", "SSH logins", () => <Logins />],
          ["dhcp", "DHCP option 224", () => <Dhcp />],
        ]}
      />
    </Page>
  );
}
