import { conflict, found, invalid, Refusal } from "../shared/errors.ts";
import { quoted } from "../shared/text.ts";
import type { NetworkEvent } from "./events.ts";
import { type Lookups, lookupsOf, type NamedTable, NOUNS } from "./lookups.ts";
import type { AccessPoint } from "./model.ts";
import { checkPlacement } from "./placement.ts";
import { dfsOverride } from "./radio-overrides.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";

/**
 * The rules that span several things. They are checked on the state after a whole group of edits,
 * so that a group may pass through states that no single edit could leave.
 */
export class Consistency {
  readonly #lookups: Lookups;

  constructor(private readonly before: NetworkState, private readonly after: NetworkState) {
    this.#lookups = lookupsOf(after);
  }

  /** Throws if what this event touched breaks a rule. */
  check({ type, data }: NetworkEvent): void {
    const lookups = this.#lookups;
    switch (type) {
      case "ZoneCreated":
      case "ZoneChanged":
        return this.#checkZone(data.id);
      case "ProfileCreated":
      case "ProfileChanged":
        return this.#checkProfile(data.id);
      case "DefaultProfileChosen":
        return void found(this.after.profiles, data.id, "profile", "default");
      case "WlanCreated":
      case "WlanChanged":
        return this.#checkWlan(data.id);
      case "RoomCreated":
      case "RoomChanged":
        return this.#checkName("rooms", data.id);
      case "RoomAccountCreated":
      case "RoomAccountChanged":
        for (const roomId of this.after.roomAccounts.get(data.id)?.roomIds ?? []) {
          found(this.after.rooms, roomId, "room", "roomIds");
        }
        return this.#checkName("roomAccounts", data.id);
      case "AccessPointAdded":
      case "AccessPointChanged":
        return this.#checkAccessPoint(data.serial);
      case "ZoneDeleted": {
        const [profile] = lookups.profilesInZone(data.id);
        return this.#checkUnused("zones", data.id, [
          profile && `profile ${quoted(profile.name)} is in it`,
        ]);
      }
      case "ProfileDeleted": {
        const [accessPoint] = lookups.accessPointsInProfile(data.id);
        const [wlan] = lookups.wlansInProfile(data.id);
        return this.#checkUnused("profiles", data.id, [
          defaultProfileId(this.after) === data.id && "it is the default",
          accessPoint && `AP ${accessPoint.serial} uses it`,
          wlan && `WLAN ${quoted(wlan.name)} is in it`,
        ]);
      }
      case "RoomDeleted": {
        const [accessPoint] = lookups.accessPointsInRoom(data.id);
        const [account] = lookups.accountsOfRoom(data.id);
        return this.#checkUnused("rooms", data.id, [
          accessPoint && `AP ${accessPoint.serial} is in it`,
          account && `account ${quoted(account.name)} has it`,
        ]);
      }
    }
  }

  #checkName(table: NamedTable, id: string): void {
    const name = this.after[table].get(id)?.name;
    if (name === undefined || name === this.before[table].get(id)?.name) return;
    if (this.#lookups.named[table](name).length > 1) {
      throw conflict("name", `A ${NOUNS[table]} named ${quoted(name)} already exists`);
    }
  }

  #checkUnused(table: NamedTable, id: string, uses: (string | false | undefined)[]): void {
    const use = uses.find(Boolean);
    const name = quoted(this.before[table].get(id)?.name ?? id);
    if (use) throw new Refusal("conflict", `Cannot delete ${NOUNS[table]} ${name}: ${use}`);
  }

  #checkZone(id: string): void {
    this.#checkName("zones", id);
    if (this.after.zones.get(id)?.dfs !== false) return;
    for (const profile of this.#lookups.profilesInZone(id)) {
      for (const ap of this.#lookups.accessPointsInProfile(profile.id)) this.#checkDfs(ap, "dfs");
    }
  }

  #checkProfile(id: string): void {
    const profile = this.after.profiles.get(id);
    if (!profile) return;
    const zone = found(this.after.zones, profile.zoneId, "zone", "zoneId");
    this.#checkName("profiles", id);
    if (zone.dfs) return;
    for (const ap of this.#lookups.accessPointsInProfile(id)) this.#checkDfs(ap, "zoneId");
  }

  #checkWlan(id: string): void {
    const wlan = this.after.wlans.get(id);
    for (const profileId of wlan?.profileIds ?? []) {
      const profile = found(this.after.profiles, profileId, "profile", "profileIds");
      checkPlacement(wlan!, profile, this.#lookups.wlansInProfile(profileId));
    }
  }

  #checkAccessPoint(serial: string): void {
    const accessPoint = this.after.accessPoints.get(serial);
    if (!accessPoint) return;
    const { profileId, roomId, radios } = accessPoint;
    found(this.after.profiles, profileId, "profile", "profileId");
    if (roomId !== null) found(this.after.rooms, roomId, "room", "roomId");
    const onlyMoved = radios === this.before.accessPoints.get(serial)?.radios;
    this.#checkDfs(accessPoint, onlyMoved ? "profileId" : undefined);
  }

  #checkDfs({ serial, profileId, radios }: AccessPoint, field?: string): void {
    const zone = this.after.zones.get(this.after.profiles.get(profileId)?.zoneId ?? "");
    const override = dfsOverride(radios);
    if (!override || zone?.dfs !== false) return;
    throw invalid(
      field ?? override.field,
      `AP ${serial} is set to ${override.what}, which needs DFS; zone ${
        quoted(zone.name)
      } has none`,
    );
  }
}
