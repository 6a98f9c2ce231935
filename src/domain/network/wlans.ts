import { BANDS } from "../shared/band.ts";
import { found, invalid } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import type { NetworkEvent } from "./events.ts";
import { asSet } from "../shared/input-fields.ts";
import { requireSpace } from "./rules.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";
import { checkSecurity, editedSecurity } from "./wlan-security.ts";
import { type Wlan, WLAN_DEFAULTS, WLAN_FIELDS, type WlanInput } from "./kinds/wlan.ts";
import { checkFields, editedRow } from "./kinds/field-table.ts";

export function isRateLimited({ rateLimit }: Wlan): boolean {
  return rateLimit.downloadMbps !== null || rateLimit.uploadMbps !== null;
}

function edited(current: Wlan, input: Partial<WlanInput>): Wlan {
  const { barePsk, bands, profileIds, ...wanted } = input;
  const wlan = editedRow(WLAN_FIELDS, current, {
    ...wanted,
    ...editedSecurity(current, wanted),
    bands: bands && BANDS.filter((band) => bands.includes(band)),
    profileIds: profileIds && asSet(profileIds),
  });
  checkWlan(wlan, current, barePsk);
  return wlan;
}

export function checkWlan(wlan: Wlan, before: Wlan, barePsk: string | undefined): void {
  checkFields(WLAN_FIELDS, wlan);
  checkSecurity(wlan, before, barePsk);
  // The AP pastes the SSID into JSON to name the limit, and then limits nobody.
  if (isRateLimited(wlan) && /["\\]/.test(wlan.ssid)) {
    throw invalid("rateLimit", "An AP cannot limit an SSID that has a double quote or a backslash");
  }
}

export function createWlan(state: NetworkState, id: string, input: WlanInput): NetworkEvent[] {
  requireSpace(state.wlans, "WLANs");
  const { ssid, encryption } = input;
  const profileIds = [defaultProfileId(state)];
  const wlan = edited({ id, name: ssid, ssid, encryption, ...WLAN_DEFAULTS, profileIds }, input);
  return [{ type: "WlanCreated", data: wlan }];
}

export function changeWlan(
  state: NetworkState,
  id: string,
  wanted: Partial<WlanInput>,
): NetworkEvent[] {
  const current = found(state.wlans, id, "WLAN");
  const changes = changesBetween(current, edited(current, wanted));
  return changes ? [{ type: "WlanChanged", data: { id, changes } }] : [];
}

export function deleteWlan(state: NetworkState, id: string): NetworkEvent[] {
  found(state.wlans, id, "WLAN");
  return [{ type: "WlanDeleted", data: { id } }];
}
