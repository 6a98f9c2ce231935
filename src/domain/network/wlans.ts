import { z } from "zod";
import { Band, BANDS } from "../band.ts";
import { found, invalid, Refusal } from "../errors.ts";
import { changesBetween } from "../fingerprint.ts";
import { MASK, type Sealed } from "../secret.ts";
import { byteLength, Name, SingleLine } from "../text.ts";
import type { NetworkEvent } from "./events.ts";
import { Encryption, type Wlan } from "./model.ts";
import { MAX_ROWS, requireRoom } from "./rules.ts";
import { defaultProfileId, type NetworkState } from "./state.ts";

/** The most BSSs that the radios in OpenWiFi APs can run. */
export const MAX_WLANS_PER_BAND = 16;

const VLAN_RULE = "must be a whole number from 1 to 4050; APs reserve higher ids";

export const NewWlan = z.strictObject({
  name: Name.optional().describe("For operators only; defaults to the SSID"),
  ssid: SingleLine.regex(/\S/, "must not be empty").refine((ssid) => byteLength(ssid) <= 32, {
    error: ({ input }) => `must be at most 32 bytes in UTF-8, not ${byteLength(String(input))}`,
  }),
  encryption: Encryption,
  psk: z.string().regex(/^[ -~]{8,63}$/, "must be 8 to 63 printable ASCII characters")
    .refine((psk) => psk !== MASK, "is the mask shown in place of a key; leave it out to keep it")
    .nullable().optional().describe("Required for wpa2, wpa2-wpa3 and wpa3; never returned"),
  bands: z.array(Band).min(1, "must name at least one band").max(8).optional()
    .describe("Defaults to 2G and 5G"),
  vlan: z.int(VLAN_RULE).min(1, VLAN_RULE).max(4050, VLAN_RULE).nullable().optional()
    .describe("Null is untagged"),
  profileIds: z.array(z.string().max(64)).max(MAX_ROWS.profiles).optional()
    .describe("Left out: the default profile. Empty: broadcast nowhere"),
});

/** A WLAN as entered, once its key is sealed. */
export type WlanInput = Omit<z.infer<typeof NewWlan>, "psk"> & { psk?: Sealed | null };

function needsKey(encryption: Encryption): boolean {
  return encryption !== "open" && encryption !== "owe";
}

function checkSecurity({ encryption, psk, bands }: Wlan): void {
  if (needsKey(encryption) && !psk) throw invalid("psk", `A ${encryption} WLAN needs a psk`);
  if (!needsKey(encryption) && psk) throw invalid("psk", `An ${encryption} WLAN takes no psk`);
  if (bands.includes("6G") && (encryption === "open" || encryption === "wpa2")) {
    throw invalid("bands", `6G does not allow ${encryption}: use wpa3, wpa2-wpa3 or owe`);
  }
}

function checkPlacement(state: NetworkState, wlan: Wlan): void {
  const others = [...state.wlans.values()].filter((other) => other.id !== wlan.id);
  for (const profileId of wlan.profileIds) {
    const profile = found(state.profiles, profileId, "profile", "profileIds");
    const inProfile = others.filter((other) => other.profileIds.includes(profileId));
    for (const band of wlan.bands) {
      const sharing = inProfile.filter((other) => other.bands.includes(band));
      const place = `on ${band} in profile ${JSON.stringify(profile.name)}`;
      if (sharing.some((other) => other.ssid === wlan.ssid)) {
        const message = `SSID ${JSON.stringify(wlan.ssid)} is already broadcast ${place}`;
        throw new Refusal("conflict", message, { field: "ssid" });
      }
      if (sharing.length >= MAX_WLANS_PER_BAND) {
        throw invalid("bands", `There are ${MAX_WLANS_PER_BAND} WLANs ${place}, a radio's limit`);
      }
    }
  }
}

/** Bands and profiles are sets: reordering them is no change. */
function normalised(wlan: Wlan): Wlan {
  return {
    ...wlan,
    bands: BANDS.filter((band) => wlan.bands.includes(band)),
    profileIds: [...new Set(wlan.profileIds)].sort(),
  };
}

export function createWlan(state: NetworkState, id: string, input: WlanInput): NetworkEvent[] {
  const wlan = normalised({
    id,
    name: input.name ?? input.ssid,
    ssid: input.ssid,
    encryption: input.encryption,
    psk: input.psk ?? null,
    bands: input.bands ?? ["2G", "5G"],
    vlan: input.vlan ?? null,
    profileIds: input.profileIds ?? [defaultProfileId(state)],
  });
  requireRoom(state.wlans, "WLANs");
  checkSecurity(wlan);
  checkPlacement(state, wlan);
  return [{ type: "WlanCreated", data: wlan }];
}

export function changeWlan(
  state: NetworkState,
  id: string,
  wanted: Partial<WlanInput>,
): NetworkEvent[] {
  const current = found(state.wlans, id, "WLAN");
  const wlan = normalised({ ...current, ...changesBetween(current, wanted) });
  if (!needsKey(wlan.encryption) && !wanted.psk) wlan.psk = null;
  const changes = changesBetween(current, wlan);
  if (!changes) return [];
  checkSecurity(wlan);
  checkPlacement(state, wlan);
  return [{ type: "WlanChanged", data: { id, changes } }];
}

export function deleteWlan(state: NetworkState, id: string): NetworkEvent[] {
  found(state.wlans, id, "WLAN");
  return [{ type: "WlanDeleted", data: { id } }];
}
