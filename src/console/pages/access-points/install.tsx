// For an installer under the AP, with a phone.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call, may } from "../../api.ts";
import { nameOf } from "../../format.ts";
import { Form } from "../../forms/form.tsx";
import { useApi } from "../../live.ts";
import { useNamed } from "../../lookups.ts";
import { toast } from "../../overlays.tsx";
import { here, link } from "../../router.ts";
import type { AccessPointView, DiscoveryView } from "../../types.ts";
import { Card, Empty, Facts, Page, Ready } from "../../widgets/layout.tsx";
import { Status, Two } from "../../widgets/values.tsx";
import { Blink } from "../access-point/actions.tsx";
import { AdoptionSteps } from "../access-point/adoption.tsx";
import { canScan, Scanner } from "./scanner.tsx";

function Identify(): JSX.Element {
  const [scanning, setScanning] = useState(false);
  const [mac, setMac] = useState("");
  const found = (mac: string): void => {
    setMac(mac);
    setScanning(false);
  };
  return (
    <Card>
      {canScan() && (
        <button type="button" onClick={() => setScanning(!scanning)}>
          {scanning ? "Stop scanning" : "Scan the label"}
        </button>
      )}
      {scanning && <Scanner onMac={found} />}
      <Form
        key={mac}
        inline
        verb="Find it"
        values={{ mac, ranges: sessionStorage.getItem("ranges")?.split(",") }}
        fields={[
          { name: "mac", label: "MAC address", required: true, hint: "As on its label." },
          {
            name: "ranges",
            label: "Its network",
            kind: "list",
            placeholder: "10.0.47.0/24",
            hint: "Optional. Needed if the controller is on another.",
          },
        ]}
        submit={async ({ body, entries }) => {
          const { id, serial } = await call<DiscoveryView>("POST /discoveries/mac", {}, body);
          sessionStorage.setItem("ranges", entries.ranges as string);
          location.hash = link(["install", serial!], { run: id });
        }}
      />
    </Card>
  );
}

function Search({ id }: { id: string }): JSX.Element {
  const run = useApi<DiscoveryView>(["discovery"], "GET /discoveries/{id}", { id }).value;
  const finding = run?.findings.find(({ serial }) => serial === run.serial);
  if (finding) {
    return (
      <Two under={finding.detail}>
        <Status of={finding.outcome} />
      </Two>
    );
  }
  return (
    <>
      {!run || run.status === "running"
        ? "Looking for it"
        : "Not found. It can still be placed and approved now."}
    </>
  );
}

function Place({ ap }: { ap: AccessPointView }): JSX.Element {
  const { serial } = ap;
  const rooms = useNamed("GET /rooms");
  const { run } = here().query;
  return (
    <>
      <Card title={nameOf(ap)} actions={<Blink ap={ap} />}>
        <Facts
          of={{
            Search: run !== undefined && <Search id={run} />,
            Approval: (
              <Status of={ap.approval} tone={ap.approval === "approved" ? "good" : undefined} />
            ),
            Connection: <Status of={ap.online ? "online" : "offline"} />,
          }}
        />
        <Form
          inline
          verb={ap.approval === "pending" ? "Save and approve" : "Save"}
          values={ap}
          fields={[
            {
              name: "roomId",
              label: "Room",
              kind: "select",
              options: [[null, "None"], ...rooms.options],
            },
            { name: "name", label: "Name" },
          ]}
          submit={async ({ entries: { roomId, name } }) => {
            await call("PATCH /access-points/{serial}", { serial }, { roomId, name: name || null });
            await call("POST /access-points/{serial}/approve", { serial });
            toast("Saved");
          }}
        />
      </Card>
      {ap.adoption && (
        <Card title="Adoption">
          <AdoptionSteps ap={ap} />
        </Card>
      )}
      <div class="buttons">
        <a class="button" href="#/install">Next AP</a>
        <a class="button" href={link(["access-points", serial])}>Its page</a>
      </div>
    </>
  );
}

function Found({ serial }: { serial: string }): JSX.Element {
  const loaded = useApi<AccessPointView>(["network", "ap"], "GET /access-points/{serial}", {
    serial,
  });
  return <Ready loaded={loaded}>{(ap) => <Place ap={ap} />}</Ready>;
}

export function Install({ serial }: { serial?: string }): JSX.Element {
  const allowed = may("POST /discoveries/mac");
  return (
    <Page title="Install an AP" about="Identify it, pick its room, approve it, and see it blink.">
      <div class="stack narrow">
        {!allowed
          ? (
            <Card>
              <Empty>This needs the operator role.</Empty>
            </Card>
          )
          : serial
          ? <Found serial={serial} />
          : <Identify />}
      </div>
    </Page>
  );
}
