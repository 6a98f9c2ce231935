import type { JSX } from "preact";
import { useApi } from "../live.ts";
import type { AccessPointView, FleetSummary, Page, SystemView, WlanView } from "../types.ts";
import { Card } from "../widgets/layout.tsx";
import { Copyable } from "../widgets/values.tsx";

/** From an empty controller to an SSID on the air. It goes once that is done. */
export function Checklist(
  { fleet: { accessPoints, clientCount } }: { fleet: FleetSummary },
): JSX.Element | null {
  const system = useApi<SystemView>([], "GET /system").value;
  const wlans = useApi<Page<WlanView>>(["network"], "GET /wlans", { limit: 1 }).value?.items;
  const some = useApi<Page<AccessPointView>>(["network", "ap"], "GET /access-points", {
    approval: "approved",
    limit: 50,
  }).value?.items;
  if (!system || !wlans || !some) return null;
  const radiating = some.filter(({ radios }) =>
    Object.values(radios).some(({ enabled }) => enabled)
  );
  const steps: [done: boolean, title: string, href: string, how: string][] = [
    [
      accessPoints.listed > 0,
      "Add your access points",
      "#/access-points/add",
      "Scan their network, or import a CSV file.",
    ],
    [
      accessPoints.approved > 0,
      "Approve them",
      "#/access-points?state=pending",
      "Those that a scan found are then adopted over SSH.",
    ],
    [wlans.length > 0, "Create a WLAN", "#/wlans", "It goes to the APs of the default profile."],
    [
      radiating.length > 0,
      "Turn their radios on",
      "#/access-points",
      "Select the APs and choose Radios. A new AP's are off.",
    ],
    [
      wlans.length > 0 &&
      (Boolean(clientCount) || radiating.some(({ configStatus }) => configStatus === "applied")),
      "See them apply it",
      "#/access-points",
      "An AP broadcasts once its configuration shows as applied.",
    ],
  ];
  if (steps.every(([done]) => done)) return null;
  return (
    <Card title="Get on the air">
      <div class="columns">
        <ol class="steps">
          {steps.map(([done, title, href, how]) => (
            <li key={title} class={done ? "done" : undefined}>
              <a href={href}>{title}</a>
              {done && <span class="unseen">Done</span>}
              <small>{how}</small>
            </li>
          ))}
        </ol>
        <div class="stack">
          <p>Give APs this as DHCP option 224, so that they can find the controller.</p>
          <Copyable label="option 224" text={system.option224} />
          <p>
            There are <a href="#/access-points/add/dhcp">lines for common DHCP servers</a>, and a
            {" "}
            <a href="#/settings/doctor">check of this controller's name and certificates</a>.
          </p>
        </div>
      </div>
    </Card>
  );
}
