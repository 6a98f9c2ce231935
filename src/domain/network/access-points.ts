import { z } from "zod";
import { IpAddress } from "../shared/addresses.ts";
import { perBand } from "../shared/band.ts";
import { conflict, found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import { patched } from "../shared/json.ts";
import type { Sealed } from "../shared/secret.ts";
import { Serial } from "../shared/serial.ts";
import { Name, SingleLine } from "../shared/text.ts";
import { ACCESS_POINT_DEFAULTS } from "./defaults.ts";
import type { NetworkEvent } from "./events.ts";
import { Reference } from "../shared/input-fields.ts";
import { Leds } from "./model.ts";
import { editedRadios, RadioChanges } from "./radio-overrides.ts";
import { requireSpace } from "./rules.ts";
import { defaultProfileId, type NetworkState, settingsOf } from "./state.ts";

export const AccessPointChanges = z.strictObject({
  name: Name.nullable(),
  location: SingleLine.trim().min(1, "must not be empty")
    .max(128, "must be at most 128 characters").nullable(),
  profileId: Reference,
  roomId: Reference.nullable(),
  greEndpoint: IpAddress.nullable().describe("Replaces the gateway of every tunnelled WLAN"),
  leds: Leds.nullable().describe("Null is the profile's"),
  radios: RadioChanges.describe("Bands and fields left out stay as they are"),
}).partial();
export type AccessPointChanges = z.infer<typeof AccessPointChanges>;

export const NewAccessPoint = AccessPointChanges.extend({ mac: Serial });
export type NewAccessPoint = z.infer<typeof NewAccessPoint>;

function added(
  state: NetworkState,
  registrationId: string,
  { mac: serial, radios: wantedRadios, ...wanted }: NewAccessPoint,
  autoApprovable: boolean,
): NetworkEvent[] {
  requireSpace(state.accessPoints, "access points");
  const fields = patched({ ...ACCESS_POINT_DEFAULTS, profileId: defaultProfileId(state) }, wanted);
  const events: NetworkEvent[] = [
    { type: "AccessPointAdded", data: { serial, registrationId, autoApprovable, ...fields } },
  ];
  const radios = editedRadios({}, wantedRadios);
  if (Object.keys(radios).length === 0) return events;
  return [...events, { type: "AccessPointChanged", data: { serial, changes: { radios } } }];
}

export function addAccessPoint(
  state: NetworkState,
  registrationId: string,
  input: NewAccessPoint,
): NetworkEvent[] {
  if (input.mac === "ffffffffffff") throw invalid("mac", "That is the broadcast address");
  if (state.accessPoints.has(input.mac)) {
    throw conflict("mac", `Access point ${input.mac} is already listed`);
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

/** Never approved unasked: that would replace the configuration with which it serves clients. */
export function importAccessPoint(
  state: NetworkState,
  registrationId: string,
  serial: string,
): NetworkEvent[] {
  return state.accessPoints.has(serial) ? [] : added(state, registrationId, { mac: serial }, false);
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
  const radios = perBand((band) => ({
    enabled: defaultRadioStatus[band] === "auto",
    ...accessPoint.radios[band],
  }));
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
  const radios = editedRadios(accessPoint.radios, wanted.radios);
  const changes = changesBetween(accessPoint, { ...wanted, radios });
  return changes ? [{ type: "AccessPointChanged", data: { serial, changes } }] : [];
}

export function deleteAccessPoint(state: NetworkState, serial: string): NetworkEvent[] {
  found(state.accessPoints, serial, "access point");
  return [{ type: "AccessPointDeleted", data: { serial } }];
}
