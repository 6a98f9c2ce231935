import type { Services } from "../../../app/services.ts";
import { NewProfile } from "../../../domain/network/profiles.ts";
import { SettingsChanges } from "../../../domain/network/settings.ts";
import { defaultProfileId, settingsOf } from "../../../domain/network/state.ts";
import { NewWlan } from "../../../domain/network/wlans.ts";
import { NewZone } from "../../../domain/network/zones.ts";
import type { Sealed } from "../../../domain/secret.ts";
import type { Api } from "../api.ts";
import { ProfileView, SettingsView, WlanView, ZoneView } from "../schemas.ts";
import { addCollection } from "./collection.ts";

export function addNetworkRoutes(api: Api, services: Services): void {
  const { ledger, sealer } = services;
  const { network } = ledger.models;

  api.add({
    route: "GET /settings",
    id: "getSettings",
    summary: "Show the settings",
    role: "auditor",
    returns: SettingsView,
  }, () => settingsOf(network));

  api.add({
    route: "PATCH /settings",
    id: "changeSettings",
    summary: "Change the settings",
    role: "administrator",
    body: SettingsChanges,
    returns: SettingsView,
  }, async ({ body, origin }) => {
    await ledger.network({ type: "ChangeSettings", changes: body }, origin);
    return settingsOf(network);
  });

  addCollection(api, services, {
    path: "/zones",
    names: ["Zone", "zone"],
    table: network.zones,
    returns: ZoneView,
    view: (zone) => zone,
    input: NewZone,
    create: (id, zone) => ({ type: "CreateZone", id, zone }),
    change: (id, changes) => ({ type: "ChangeZone", id, changes }),
    delete: (id) => ({ type: "DeleteZone", id }),
  });

  addCollection(api, services, {
    path: "/profiles",
    names: ["Profile", "profile"],
    table: network.profiles,
    returns: ProfileView,
    view: (profile) => ({ ...profile, default: profile.id === defaultProfileId(network) }),
    input: NewProfile,
    create: (id, profile) => ({ type: "CreateProfile", id, profile }),
    change: (id, changes) => ({ type: "ChangeProfile", id, changes }),
    delete: (id) => ({ type: "DeleteProfile", id }),
  });

  async function sealKey<Input extends { psk?: string | null }>(
    { psk, ...wlan }: Input,
  ): Promise<Omit<Input, "psk"> & { psk?: Sealed | null }> {
    return { ...wlan, psk: typeof psk === "string" ? await sealer.seal(psk) : psk };
  }

  addCollection(api, services, {
    path: "/wlans",
    names: ["Wlan", "WLAN"],
    table: network.wlans,
    returns: WlanView,
    view: ({ psk, ...wlan }) => ({ ...wlan, hasPsk: psk !== null }),
    input: NewWlan,
    create: async (id, wlan) => ({ type: "CreateWlan", id, wlan: await sealKey(wlan) }),
    change: async (id, wlan) => ({ type: "ChangeWlan", id, changes: await sealKey(wlan) }),
    delete: (id) => ({ type: "DeleteWlan", id }),
  });
}
