// The pages, in the order of the menu. An icon is a path on a grid of 24.
import type { JSX } from "preact";
import { AccessPoint } from "./pages/access-point/page.tsx";
import { AddAccessPoints } from "./pages/access-points/add.tsx";
import { Install } from "./pages/access-points/install.tsx";
import { AccessPoints } from "./pages/access-points/list.tsx";
import { Accounts } from "./pages/admin/accounts.tsx";
import { ApiReference } from "./pages/admin/api-reference.tsx";
import { Certificates } from "./pages/admin/certificates.tsx";
import { Cluster } from "./pages/admin/cluster.tsx";
import { Feed } from "./pages/admin/feed.tsx";
import { Settings } from "./pages/admin/settings.tsx";
import { Client } from "./pages/clients/client.tsx";
import { Clients } from "./pages/clients/list.tsx";
import { Firmware } from "./pages/firmware/page.tsx";
import { Rollout } from "./pages/firmware/rollouts.tsx";
import { FloorPlans } from "./pages/floor-plans/page.tsx";
import { Gateway } from "./pages/gateways/gateway.tsx";
import { Gateways } from "./pages/gateways/list.tsx";
import { History } from "./pages/history/page.tsx";
import { Profiles } from "./pages/network/profiles.tsx";
import { Rooms } from "./pages/network/rooms.tsx";
import { Scope } from "./pages/network/scope.tsx";
import { Sync } from "./pages/network/sync.tsx";
import { Wlans } from "./pages/network/wlans.tsx";
import { Zones } from "./pages/network/zones.tsx";
import { Notices } from "./pages/notices.tsx";
import { Overview } from "./pages/overview.tsx";
import { Reports } from "./pages/reports.tsx";

export type Section = [
  id: string,
  label: string,
  icon: string,
  page: (first?: string, second?: string) => JSX.Element,
];

function accessPoints(serial?: string, tab?: string): JSX.Element {
  if (serial === "add") return <AddAccessPoints tab={tab} />;
  return serial ? <AccessPoint key={serial} serial={serial} tab={tab} /> : <AccessPoints />;
}

export const SECTIONS: Record<string, Section[]> = {
  Monitor: [
    ["", "Overview", "M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z", () => <Overview />],
    [
      "access-points",
      "Access points",
      "M3 14h18v6H3zM7 17h.01M8 10a6 6 0 0 1 8 0M5 7a10 10 0 0 1 14 0",
      accessPoints,
    ],
    [
      "clients",
      "Clients",
      "M5 5h14v11H5zM2 19h20",
      (mac) => mac ? <Client mac={mac} /> : <Clients />,
    ],
    [
      "floor-plans",
      "Floor plans",
      "M3 4h18v16H3zM10 4v7M3 14h7M14 12h7M14 12v8",
      (id) => <FloorPlans id={id} />,
    ],
    [
      "notices",
      "Notices",
      "M6 16V10a6 6 0 0 1 12 0v6l2 2H4zM10 21h4",
      (tab) => <Notices tab={tab} />,
    ],
    ["reports", "Reports", "M5 20V11M12 20V4M19 20v-6", (tab) => <Reports tab={tab} />],
    ["history", "History", "M12 3a9 9 0 1 0 .01 0M12 7v5l3 2", (tab) => <History tab={tab} />],
  ],
  Configure: [
    [
      "wlans",
      "WLANs",
      "M2 9a15 15 0 0 1 20 0M6 13a9 9 0 0 1 12 0M10 17a3 3 0 0 1 4 0M12 20h.01",
      (id) => id ? <Scope kind="wlans" id={id} /> : <Wlans />,
    ],
    ["profiles", "Profiles", "M12 3l9 5-9 5-9-5zM3 13l9 5 9-5", () => <Profiles />],
    [
      "zones",
      "Zones",
      "M12 21c-5-5-7-8-7-11a7 7 0 0 1 14 0c0 3-2 6-7 11M12 8a2 2 0 1 0 .01 0",
      (id) => id ? <Scope kind="zones" id={id} /> : <Zones />,
    ],
    ["rooms", "Rooms", "M6 21V3h12v18M3 21h18M14 12h.01", (tab) => <Rooms tab={tab} />],
    [
      "firmware",
      "Firmware",
      "M12 3v12M7 10l5 5 5-5M4 20h16",
      (tab, id) => id ? <Rollout id={id} /> : <Firmware tab={tab} />,
    ],
    ["sync", "Sync and site file", "M4 8h15l-3-3M20 16H5l3 3", () => <Sync />],
    [
      "install",
      "Install an AP",
      "M4 5v14M8 5v14M11 5v14M16 5v14M20 5v14",
      (serial) => <Install serial={serial} />,
    ],
  ],
  System: [
    ["cluster", "Cluster", "M4 4h16v6H4zM4 14h16v6H4zM8 7h.01M8 17h.01", () => <Cluster />],
    [
      "gateways",
      "Gateways",
      "M3 12h5M16 12h5M8 7h8v10H8zM12 3v4",
      (id) => id ? <Gateway key={id} id={id} /> : <Gateways />,
    ],
    [
      "certificates",
      "Certificates",
      "M12 3l8 3v6c0 4-3 7-8 9-5-2-8-5-8-9V6zM9 12l2 2 4-4",
      () => <Certificates />,
    ],
    [
      "accounts",
      "Accounts and tokens",
      "M12 4a4 4 0 1 0 .01 0M4 21a8 6 0 0 1 16 0",
      () => <Accounts />,
    ],
    ["settings", "Settings", "M4 7h16M4 17h16M9 4v6M15 14v6", (tab) => <Settings tab={tab} />],
    ["feed", "Event feed", "M5 19h.01M5 12a7 7 0 0 1 7 7M5 5a14 14 0 0 1 14 14", () => <Feed />],
    ["api", "API reference", "M8 7l-5 5 5 5M16 7l5 5-5 5", () => <ApiReference />],
  ],
};
