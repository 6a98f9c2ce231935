// The demo's hotel, as an operator would describe it.
import type { EnrollmentTokenView, ProfileView } from "../../adapters/http/schemas.ts";
import { newSecret } from "../../app/runtime/random.ts";
import { perBand } from "../../domain/shared/band.ts";
import { floorPlanImage, ROOM } from "../../simulator/floor-plan.ts";
import { type ApiClient, ApiError } from "../api-client.ts";

const PROFILE = "Demo hotel";
const PING_TARGETS = ["example.com", "198.51.100.2"];
export const ROOMS_IN_A_ROW = 5;

/** A demo that keeps its data directory finds everything there already. */
async function unlessPresent(creating: Promise<unknown>): Promise<void> {
  await creating.catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status === 409)) throw error;
  });
}

export async function describeHotel(api: ApiClient): Promise<string> {
  await unlessPresent(api.send<ProfileView>("POST", "/profiles", { name: PROFILE, default: true }));
  const profileId = await api.idOf("/profiles", "profile", PROFILE);
  const wlans = [
    {
      ssid: "Harbour Guests",
      encryption: "wpa2-wpa3",
      psk: newSecret(12),
      bands: ["2G", "5G", "6G"],
      greGateway: "192.0.2.10",
    },
    {
      ssid: "Harbour Staff",
      encryption: "wpa3",
      psk: newSecret(16),
      bands: ["5G"],
      vlan: 20,
      macFilter: { mode: "deny", macs: ["02:00:5e:10:00:01"] },
    },
  ];
  const { items: present } = await api.list("/wlans", {}, 1);
  for (const wlan of present.length === 0 ? wlans : []) {
    await api.send("POST", "/wlans", { ...wlan, profileIds: [profileId] });
  }
  const pings = { clientExperiencePings: true, underlayPings: true, pingTargets: PING_TARGETS };
  const { zoneId } = await api.send<ProfileView>("GET", `/profiles/${profileId}`);
  if (present.length === 0) await api.send("PATCH", `/zones/${zoneId}`, pings);
  return profileId;
}

/** A room whose guest has a VLAN in the tunnel, which is where its AP pings from. */
export async function letRoom(api: ApiClient, name: string, vlan: number): Promise<string> {
  await unlessPresent(api.send("POST", "/rooms", { name }));
  const roomId = await api.idOf("/rooms", "room", name);
  const account = { name: `Guest in ${name}`, roomIds: [roomId], vlan, gre: true };
  await unlessPresent(api.send("POST", "/room-accounts", account));
  return roomId;
}

export async function adopt(api: ApiClient, serial: string, changes: object): Promise<string> {
  const route = `/access-points/${serial}`;
  await unlessPresent(api.send("POST", "/access-points", { mac: serial }));
  await api.send("PATCH", route, { ...changes, radios: perBand(() => ({ enabled: true })) });
  await api.send("POST", `${route}/approve`);
  return (await api.send<EnrollmentTokenView>("POST", `${route}/enrollment-token`)).token;
}

export async function drawFloorPlan(api: ApiClient, serials: string[]): Promise<void> {
  if ((await api.list("/floor-plans", {}, 1)).items.length > 0) return;
  const plan = `/floor-plans/${
    (await api.send<{ id: string }>("POST", "/floor-plans", { name: "Guest rooms" })).id
  }`;
  await api.send(
    "PUT",
    `${plan}/image`,
    floorPlanImage(ROOMS_IN_A_ROW, serials.length / ROOMS_IN_A_ROW),
    { contentType: "image/png" },
  );
  await api.send("PATCH", plan, { metersPerPixel: 0.05 });
  for (const [index, serial] of serials.entries()) {
    const column = index % ROOMS_IN_A_ROW;
    const row = Math.floor(index / ROOMS_IN_A_ROW);
    await api.send("PUT", `${plan}/access-points/${serial}`, {
      x: (column + 0.5) * ROOM.width,
      y: (row + 0.34) * ROOM.height,
    });
  }
}
