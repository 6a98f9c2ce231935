// What being on a gateway means for an AP.
import { whyUplinkHolds } from "../../domain/access-point/uplink.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { Gateway } from "../../domain/gateways/decider.ts";
import { syncPausedSince } from "../../domain/network/state.ts";
import { quoted } from "../../domain/shared/text.ts";
import type { Models } from "../models/models.ts";

export function isDirect({ accessPoints }: Models, serial: string): boolean {
  return !accessPoints.get(serial)?.gateway.id;
}

/** Undefined also if the AP's gateway was deleted. */
export function gatewayOf({ accessPoints, gateways }: Models, serial: string): Gateway | undefined {
  return gateways.get(accessPoints.get(serial)?.gateway.id ?? "");
}

export function isMember({ network, accessPoints }: Models, id: string, serial: string): boolean {
  return network.accessPoints.has(serial) && accessPoints.get(serial)?.gateway.id === id;
}

export function membersOf(models: Models, id: string): string[] {
  return [...models.network.accessPoints.keys()].filter((serial) => isMember(models, id, serial));
}

/** Why nothing may be written to the AP's gateway, or null. Commands count as writing. */
export function whyReadOnly(models: Models, serial: string): string | null {
  if (isDirect(models, serial)) return null;
  const gateway = gatewayOf(models, serial);
  if (!gateway) return "The AP's gateway was deleted";
  const name = quoted(gateway.name);
  if (!gateway.allowUpdates) return `Updates are not allowed on gateway ${name}`;
  return gateway.syncSince ? null : `Sync is off on gateway ${name}; read its diff, then enable it`;
}

export function requireWritable(models: Models, serial: string): void {
  const reason = whyReadOnly(models, serial);
  if (reason) throw new Refusal("conflict", reason);
}

/** Why the AP is sent no configuration for now, or null. */
export function whyHeld(models: Models, serial: string): string | null {
  const uplink = models.accessPoints.get(serial)?.gateway.uplink;
  if (uplink) return whyUplinkHolds(uplink);
  return syncPausedSince(models.network) === null ? whyReadOnly(models, serial) : "Sync is paused";
}

export function directOnly(feature: string): string {
  return `${feature} is for directly managed APs (WSS) only, and this AP is on a gateway`;
}

export function requireDirect(models: Models, serial: string, feature: string): void {
  if (!isDirect(models, serial)) throw new Refusal("conflict", directOnly(feature));
}

/**
 * Why a device that a gateway lists is not imported unasked, or null. An operator can ask for
 * those that were once deleted or managed another way.
 */
export function whyNotImport(models: Models, id: string, serial: string): string | null {
  const state = models.accessPoints.get(serial);
  const other = gatewayOf(models, serial);
  if (!models.network.accessPoints.has(serial) && models.network.deletedAccessPoints.has(serial)) {
    return "It was deleted here";
  }
  if (other) return other.id === id ? null : `It is managed through gateway ${quoted(other.name)}`;
  const wasDirect = state?.gateway.id === null &&
    (state.session || state.lastDisconnect || state.certificate);
  return wasDirect ? "It is managed directly" : null;
}
