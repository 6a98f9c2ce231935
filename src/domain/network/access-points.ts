import { z } from "zod";
import { Band, BANDS, perBand } from "../band.ts";
import { found, Refusal } from "../errors.ts";
import { changesBetween } from "../fingerprint.ts";
import type { Sealed } from "../secret.ts";
import { Serial } from "../serial.ts";
import { Name } from "../text.ts";
import type { NetworkEvent } from "./events.ts";
import type { RadioSettings } from "./model.ts";
import { requireRoom } from "./rules.ts";
import { defaultProfileId, type NetworkState, settingsOf } from "./state.ts";

export const AccessPointChanges = z.strictObject({
  name: Name.nullable(),
  profileId: z.string().max(64),
  radios: z.partialRecord(Band, z.strictObject({ enabled: z.boolean() }))
    .describe("Bands left out stay as they are"),
}).partial();
export type AccessPointChanges = z.infer<typeof AccessPointChanges>;

export const NewAccessPoint = AccessPointChanges.omit({ radios: true }).extend({ mac: Serial });
export type NewAccessPoint = z.infer<typeof NewAccessPoint>;

function added(
  state: NetworkState,
  registrationId: string,
  input: NewAccessPoint,
  autoApprovable: boolean,
): NetworkEvent[] {
  const profileId = input.profileId ?? defaultProfileId(state);
  found(state.profiles, profileId, "profile", "profileId");
  requireRoom(state.accessPoints, "access points");
  return [{
    type: "AccessPointAdded",
    data: {
      serial: input.mac,
      registrationId,
      autoApprovable,
      name: input.name ?? null,
      profileId,
    },
  }];
}

export function addAccessPoint(
  state: NetworkState,
  registrationId: string,
  input: NewAccessPoint,
): NetworkEvent[] {
  if (state.accessPoints.has(input.mac)) {
    throw new Refusal("conflict", `Access point ${input.mac} is already listed`, { field: "mac" });
  }
  return added(state, registrationId, input, true);
}

/** Lists an AP that arrived with a valid certificate. Auto-approve must not undo a deletion. */
export function noticeAccessPoint(
  state: NetworkState,
  registrationId: string,
  serial: string,
): NetworkEvent[] {
  if (state.accessPoints.has(serial)) return [];
  return added(state, registrationId, { mac: serial }, !state.deletedAccessPoints.has(serial));
}

export function awaitsAutoApproval(state: NetworkState, serial: string): boolean {
  const accessPoint = state.accessPoints.get(serial);
  return accessPoint?.approval === "pending" && accessPoint.autoApprovable &&
    settingsOf(state).autoApprove;
}

export interface ApprovalInput {
  serial: string;
  automatic: boolean;
  /** Used unless the AP was given one before. */
  rootPassword: Sealed;
}

export function approveAccessPoint(
  state: NetworkState,
  { serial, automatic, rootPassword }: ApprovalInput,
): NetworkEvent[] {
  if (automatic && !awaitsAutoApproval(state, serial)) return [];
  const accessPoint = found(state.accessPoints, serial, "access point");
  if (accessPoint.approval === "approved") return [];
  const { defaultRadioStatus } = settingsOf(state);
  const radios = perBand((band) =>
    accessPoint.radios[band] ?? { enabled: defaultRadioStatus[band] === "auto" }
  );
  const approved: NetworkEvent = {
    type: "AccessPointApproved",
    data: { serial, radios, automatic },
  };
  return state.rootPasswords.has(serial)
    ? [approved]
    : [{ type: "RootPasswordAssigned", data: { serial, password: rootPassword } }, approved];
}

export function changeAccessPoint(
  state: NetworkState,
  serial: string,
  wanted: AccessPointChanges,
): NetworkEvent[] {
  const accessPoint = found(state.accessPoints, serial, "access point");
  if (wanted.profileId !== undefined) {
    found(state.profiles, wanted.profileId, "profile", "profileId");
  }
  const radios: RadioSettings = {};
  for (const band of BANDS) {
    const radio = wanted.radios?.[band] ?? accessPoint.radios[band];
    if (radio) radios[band] = radio;
  }
  const changes = changesBetween(accessPoint, { ...wanted, radios });
  return changes ? [{ type: "AccessPointChanged", data: { serial, changes } }] : [];
}

export function deleteAccessPoint(state: NetworkState, serial: string): NetworkEvent[] {
  found(state.accessPoints, serial, "access point");
  return [{ type: "AccessPointDeleted", data: { serial } }];
}
