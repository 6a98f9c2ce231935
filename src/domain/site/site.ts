// A whole site as one document. It names things where the API takes their ids.
import { z } from "zod";
import { NewAccessPoint } from "../network/access-points.ts";
import { Reference } from "../shared/input-fields.ts";
import { NewRoom } from "../network/rooms.ts";
import { MAX_ROWS } from "../network/rules.ts";
import { SettingsChanges } from "../network/settings.ts";
import { NewZone } from "../network/kinds/zone.ts";
import { NewProfile } from "../network/kinds/profile.ts";
import { NewRoomAccount } from "../network/kinds/room-account.ts";
import { NewWlan } from "../network/kinds/wlan.ts";

/** Needed only to rename a thing, or to tell apart WLANs that share a name. */
const id = z.uuid("must be an id that the controller gave").optional();

const names = z.array(Reference.trim()).max(1_000).optional();
const name = Reference.trim().optional();

const SiteZone = NewZone.extend({ id });
const SiteProfile = NewProfile.omit({ zoneId: true, wlanIds: true, accessPoints: true })
  .extend({ id, zone: name });
const SiteWlan = NewWlan.omit({ profileIds: true }).extend({ id, profiles: names });
const SiteRoom = z.preprocess(
  (room) => typeof room === "string" ? { name: room } : room,
  NewRoom.extend({ id }),
);
const SiteRoomAccount = NewRoomAccount.omit({ roomIds: true }).extend({ id, rooms: names });
const SiteAccessPoint = NewAccessPoint.omit({ profileId: true, roomId: true })
  .extend({ profile: name, room: name.nullable(), approved: z.boolean().optional() });

export const Site = z.strictObject({
  version: z.int().refine((version) => version === 1, "must be 1 for this release"),
  settings: SettingsChanges.nullable(),
  zones: z.array(SiteZone).max(MAX_ROWS.zones).nullable(),
  profiles: z.array(SiteProfile).max(MAX_ROWS.profiles).nullable(),
  wlans: z.array(SiteWlan).max(MAX_ROWS.WLANs).nullable(),
  rooms: z.array(SiteRoom).max(MAX_ROWS.rooms).nullable(),
  roomAccounts: z.array(SiteRoomAccount).max(MAX_ROWS["room accounts"]).nullable(),
  accessPoints: z.array(SiteAccessPoint).max(MAX_ROWS["access points"]).nullable(),
}, "must be a mapping with sections such as zones, profiles and wlans").partial();
export type Site = z.infer<typeof Site>;

export type Section = Exclude<keyof Site, "version" | "settings">;
export type Entry<In extends Section> = NonNullable<Site[In]>[number];
