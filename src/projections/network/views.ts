// What operators set, as they are shown it: with an ETag and with no secret.
import { z } from "zod";
import { found } from "../../domain/shared/errors.ts";
import type { Lookups } from "../../domain/network/lookups.ts";
import * as model from "../../domain/network/model.ts";
import { defaultProfileId, type NetworkState, settingsOf } from "../../domain/network/state.ts";
import { ETag, rowEtag } from "./etags.ts";
import type { NetworkKind } from "./things.ts";
import { Zone } from "../../domain/network/kinds/zone.ts";
import { Profile } from "../../domain/network/kinds/profile.ts";
import { Wlan } from "../../domain/network/kinds/wlan.ts";
import { RoomAccount } from "../../domain/network/kinds/room-account.ts";

const tagged = { etag: ETag };

export const SettingsView = model.Settings.extend(tagged).meta({ id: "Settings" });
export type SettingsView = z.infer<typeof SettingsView>;

export const ZoneView = Zone.extend(tagged).meta({ id: "Zone" });
export type ZoneView = z.infer<typeof ZoneView>;

export const ProfileView = Profile.extend({
  default: z.boolean(),
  wlanIds: z.array(z.string()),
  accessPoints: z.array(z.string()),
  ...tagged,
}).meta({ id: "Profile" });
export type ProfileView = z.infer<typeof ProfileView>;

const ServerView = model.RadiusServer.omit({ secret: true });

export const WlanView = Wlan.omit({ psk: true, roamingKey: true }).extend({
  hasPsk: z.boolean(),
  psks: z.array(model.NamedPsk.omit({ psk: true })),
  radius: model.Radius.extend({
    authentication: ServerView,
    secondaryAuthentication: ServerView.nullable(),
    accounting: ServerView.nullable(),
    secondaryAccounting: ServerView.nullable(),
  }).nullable(),
  ...tagged,
}).meta({ id: "Wlan" });
export type WlanView = z.infer<typeof WlanView>;

export const RoomView = model.Room.extend({
  accessPointCount: z.int(),
  accountIds: z.array(z.string()),
  ...tagged,
}).meta({ id: "Room" });
export type RoomView = z.infer<typeof RoomView>;

export const RoomAccountView = RoomAccount.extend(tagged).meta({ id: "RoomAccount" });
export type RoomAccountView = z.infer<typeof RoomAccountView>;

function withEtag<Row extends object>(kind: NetworkKind, row: Row): Row & { etag: string } {
  return { ...row, etag: rowEtag(kind, row) };
}

const idsOf = (rows: { id: string }[]): string[] => rows.map(({ id }) => id).sort();

export function settingsView(network: NetworkState): SettingsView {
  return withEtag("settings", settingsOf(network));
}

export type ViewOf<View> = (network: NetworkState, id: string, lookups: Lookups) => View;

export const zoneView: ViewOf<ZoneView> = ({ zones }, id) =>
  withEtag("zone", found(zones, id, "zone"));

export const profileView: ViewOf<ProfileView> = (network, id, lookups) =>
  withEtag("profile", {
    ...found(network.profiles, id, "profile"),
    default: id === defaultProfileId(network),
    wlanIds: idsOf(lookups.wlansInProfile(id)),
    accessPoints: lookups.accessPointsInProfile(id).map(({ serial }) => serial).sort(),
  });

/** Parsing drops the secrets. */
export const wlanView: ViewOf<WlanView> = ({ wlans }, id) => {
  const wlan = found(wlans, id, "WLAN");
  return WlanView.parse({ ...withEtag("wlan", wlan), hasPsk: wlan.psk !== null });
};

export const roomView: ViewOf<RoomView> = ({ rooms }, id, lookups) => ({
  ...withEtag("room", found(rooms, id, "room")),
  accessPointCount: lookups.accessPointsInRoom(id).length,
  accountIds: idsOf(lookups.accountsOfRoom(id)),
});

export const roomAccountView: ViewOf<RoomAccountView> = ({ roomAccounts }, id) =>
  withEtag("room-account", found(roomAccounts, id, "room account"));
