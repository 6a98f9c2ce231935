import { z } from "zod";
import { Band } from "../band.ts";
import { Sealed } from "../secret.ts";

export const RadioStatus = z.enum(["auto", "disabled"]);

export const Settings = z.object({
  autoApprove: z.boolean(),
  defaultRadioStatus: z.record(Band, RadioStatus),
  /** Null keeps frames for ever. */
  messageRetentionDays: z.int().nullable(),
});
export type Settings = z.infer<typeof Settings>;

export const Zone = z.object({
  id: z.string(),
  name: z.string(),
  /** Null leaves each AP in the country it was sold for. */
  country: z.string().nullable(),
});
export type Zone = z.infer<typeof Zone>;

export const Profile = z.object({ id: z.string(), name: z.string(), zoneId: z.string() });
export type Profile = z.infer<typeof Profile>;

export const Encryption = z.enum(["open", "owe", "wpa2", "wpa2-wpa3", "wpa3"]);
export type Encryption = z.infer<typeof Encryption>;

export const Wlan = z.object({
  id: z.string(),
  name: z.string(),
  ssid: z.string(),
  encryption: Encryption,
  psk: Sealed.nullable(),
  bands: z.array(Band),
  vlan: z.int().nullable(),
  profileIds: z.array(z.string()),
});
export type Wlan = z.infer<typeof Wlan>;

/** A band is absent until approval or an operator decides it. */
export const RadioSettings = z.partialRecord(Band, z.object({ enabled: z.boolean() }));
export type RadioSettings = z.infer<typeof RadioSettings>;

export const Approval = z.enum(["pending", "approved"]);

export const AccessPoint = z.object({
  serial: z.string(),
  /** New each time the AP is added, so that nothing granted before a deletion carries over. */
  registrationId: z.string(),
  approval: Approval,
  /** False for an AP that an operator deleted and that came back by itself. */
  autoApprovable: z.boolean(),
  name: z.string().nullable(),
  profileId: z.string(),
  radios: RadioSettings,
});
export type AccessPoint = z.infer<typeof AccessPoint>;
