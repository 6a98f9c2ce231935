import { randomBytes } from "node:crypto";
import { found } from "../../domain/shared/errors.ts";
import { replacePartsAsync } from "../../domain/shared/json.ts";
import type { ResolvedChange } from "../../domain/network/changes.ts";
import type { NetworkEdit } from "../../domain/network/commands.ts";
import type { Lookups } from "../../domain/network/lookups.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import { isBareWord } from "../../domain/network/wlan-input.ts";
import { type Sealed, SECRET_FIELDS } from "../../domain/shared/secret.ts";
import { rowEtag } from "../../projections/network/etags.ts";
import * as views from "../../projections/network/views.ts";
import { newRootPassword } from "../access-point/administration.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import type { NewWlan, WlanInput } from "../../domain/network/kinds/wlan.ts";

/** A key's digest, if the key may stand beside further keys. */
export async function bareKeyOf(
  { sealer }: Pick<Services, "sealer">,
  psk: Sealed | null | undefined,
): Promise<string | undefined> {
  return psk && isBareWord(await sealer.unseal(psk)) ? psk.digest : undefined;
}

async function sealedWlan(
  { sealer, ledger }: Services,
  id: string,
  wlan: Partial<NewWlan>,
): Promise<WlanInput> {
  const input = await replacePartsAsync(
    wlan,
    (part, field) =>
      typeof part === "string" && SECRET_FIELDS.some((name) => name === field)
        ? sealer.seal(part)
        : undefined,
  ) as WlanInput;
  if (wlan.fastRoaming) input.roamingKey = await sealer.seal(randomBytes(32).toString("hex"));
  const psk = input.psk ?? ledger.models.network.wlans.get(id)?.psk;
  return { ...input, barePsk: await bareKeyOf({ sealer }, psk) };
}

/** Turns a change into a command: seals its secrets and supplies the random ones. */
export async function toEdit(services: Services, change: ResolvedChange): Promise<NetworkEdit> {
  const { id } = change;
  switch (change.kind) {
    case "settings":
      return { type: "ChangeSettings", changes: change.fields };
    case "zone":
      if (change.action === "create") return { type: "CreateZone", id, zone: change.fields };
      if (change.action === "update") return { type: "ChangeZone", id, changes: change.fields };
      return { type: "DeleteZone", id };
    case "profile":
      if (change.action === "create") return { type: "CreateProfile", id, profile: change.fields };
      if (change.action === "update") return { type: "ChangeProfile", id, changes: change.fields };
      return { type: "DeleteProfile", id };
    case "wlan": {
      if (change.action === "delete") return { type: "DeleteWlan", id };
      const wlan = await sealedWlan(services, id, change.fields);
      return change.action === "create"
        ? { type: "CreateWlan", id, wlan }
        : { type: "ChangeWlan", id, changes: wlan };
    }
    case "room":
      if (change.action === "create") return { type: "CreateRoom", id, room: change.fields };
      if (change.action === "update") return { type: "ChangeRoom", id, changes: change.fields };
      return { type: "DeleteRoom", id };
    case "room-account":
      if (change.action === "delete") return { type: "DeleteRoomAccount", id };
      return change.action === "create"
        ? { type: "CreateRoomAccount", id, account: change.fields }
        : { type: "ChangeRoomAccount", id, changes: change.fields };
    case "access-point": {
      if (change.action === "create") {
        return { type: "AddAccessPoint", registrationId: newId(), accessPoint: change.fields };
      }
      if (change.action === "update") {
        return { type: "ChangeAccessPoint", serial: id, changes: change.fields };
      }
      if (change.action === "delete") return { type: "DeleteAccessPoint", serial: id };
      const rootPassword = await newRootPassword(services.sealer);
      return { type: "ApproveAccessPoint", serial: id, automatic: false, rootPassword };
    }
  }
}

export const VIEWS = {
  zone: views.zoneView,
  profile: views.profileView,
  wlan: views.wlanView,
  room: views.roomView,
  "room-account": views.roomAccountView,
};

/** The ETag of the thing that a change acts on. */
export function currentEtag(
  network: NetworkState,
  { kind, id }: ResolvedChange,
  lookups: Lookups,
): string {
  if (kind === "settings") return views.settingsView(network).etag;
  if (kind === "access-point") {
    return rowEtag(kind, found(network.accessPoints, id, "access point"));
  }
  return VIEWS[kind](network, id, lookups).etag;
}
