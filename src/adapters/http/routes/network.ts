import { applyChange } from "../../../app/network/change-sets.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { NewRoom } from "../../../domain/network/rooms.ts";
import { SettingsChanges } from "../../../domain/network/settings.ts";
import * as views from "../../../projections/network/views.ts";
import type { Api } from "../api.ts";
import { addCollection, addCollectionReadings, type Collection } from "./collection.ts";
import { NewZone } from "../../../domain/network/kinds/zone.ts";
import { NewProfile } from "../../../domain/network/kinds/profile.ts";
import { NewRoomAccount } from "../../../domain/network/kinds/room-account.ts";
import { NewWlan } from "../../../domain/network/kinds/wlan.ts";

const COLLECTIONS: Collection<object>[] = [
  { kind: "zone", name: "Zone", input: NewZone, returns: views.ZoneView, view: views.zoneView },
  {
    kind: "profile",
    name: "Profile",
    input: NewProfile,
    returns: views.ProfileView,
    view: views.profileView,
  },
  { kind: "wlan", name: "Wlan", input: NewWlan, returns: views.WlanView, view: views.wlanView },
  { kind: "room", name: "Room", input: NewRoom, returns: views.RoomView, view: views.roomView },
  {
    kind: "room-account",
    name: "RoomAccount",
    input: NewRoomAccount,
    returns: views.RoomAccountView,
    view: views.roomAccountView,
  },
];

export function addNetworkReadings(api: Api): void {
  for (const collection of COLLECTIONS) addCollectionReadings(api, collection);

  api.addReading({
    route: "GET /settings",
    id: "getSettings",
    summary: "Show the settings",
    returns: views.SettingsView,
  }, ({ models }) => views.settingsView(models.network));
}

export function addNetworkRoutes(api: Api, services: Services): void {
  const { network } = services.ledger.models;

  api.add({
    route: "PATCH /settings",
    id: "changeSettings",
    summary: "Change the settings",
    role: "administrator",
    body: SettingsChanges,
    conditional: true,
    returns: views.SettingsView,
  }, async ({ body: fields, ifMatch, origin }) => {
    const change = { action: "update", kind: "settings", id: "", fields, ifMatch } as const;
    await applyChange(services, change, origin);
    return views.settingsView(network);
  });

  for (const collection of COLLECTIONS) addCollection(api, services, collection);
}
