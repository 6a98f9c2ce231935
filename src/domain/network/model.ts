import { z } from "zod";
import { Band } from "../shared/band.ts";
import { Sealed } from "../shared/secret.ts";

export const RadioStatus = z.enum(["auto", "disabled"]);

/** Null raises no such notice. */
export const NoticeThresholds = z.record(
  z.enum(["clientCount", "channelUtilization", "throughput", "mcs", "snr", "sanity"]),
  z.number().nullable(),
);
export type NoticeThresholds = z.infer<typeof NoticeThresholds>;

/** For the JetStream stream. A null limit is none. */
export const FeedSettings = z.object({
  publish: z.boolean(),
  maxAgeDays: z.int().nullable(),
  maxMegabytes: z.int().nullable(),
  replicas: z.int(),
});
export type FeedSettings = z.infer<typeof FeedSettings>;

export const Settings = z.object({
  autoApprove: z.boolean(),
  defaultRadioStatus: z.record(Band, RadioStatus),
  /** Null keeps frames for ever. */
  messageRetentionDays: z.int().nullable(),
  scanRetentionDays: z.int().nullable(),
  offlineGraceMinutes: z.int(),
  noticeThresholds: NoticeThresholds,
  /** In dB, by `compatible`. No AP reports it. */
  antennaGain: z.record(z.string(), z.partialRecord(Band, z.number())),
  adoptionNtpServers: z.array(z.string()),
  /** Null is what the host name resolves to. */
  controllerAddress: z.string().nullable(),
  firmwareCatalogueUrl: z.string(),
  feed: FeedSettings,
});
export type Settings = z.infer<typeof Settings>;

export const Leds = z.enum(["on", "off"]);
export type Leds = z.infer<typeof Leds>;

export const Encryption = z.enum([
  "open",
  "owe",
  "wpa2",
  "wpa2-wpa3",
  "wpa3",
  "wpa2-enterprise",
  "wpa2-wpa3-enterprise",
  "wpa3-enterprise",
]);
export type Encryption = z.infer<typeof Encryption>;

export const RadiusServer = z.object({ host: z.string(), port: z.int(), secret: Sealed });
export type RadiusServer = z.infer<typeof RadiusServer>;

export const RADIUS_ROLES = [
  "authentication",
  "secondaryAuthentication",
  "accounting",
  "secondaryAccounting",
] as const;

export const Radius = z.object({
  authentication: RadiusServer,
  secondaryAuthentication: RadiusServer.nullable(),
  accounting: RadiusServer.nullable(),
  secondaryAccounting: RadiusServer.nullable(),
  accountingIntervalSeconds: z.int(),
  nasIdentifier: z.string().nullable(),
});
export type Radius = z.infer<typeof Radius>;

export const NamedPsk = z.object({ name: z.string(), psk: Sealed, vlan: z.int().nullable() });
export type NamedPsk = z.infer<typeof NamedPsk>;

export const Room = z.object({ id: z.string(), name: z.string() });
export type Room = z.infer<typeof Room>;

/** `enabled` is absent until approval or an operator decides it; the rest, unless overridden. */
export const Radio = z.object({
  enabled: z.boolean(),
  channel: z.int(),
  secondChannel: z.int(),
  width: z.int(),
  txPower: z.int(),
}).partial();
export type Radio = z.infer<typeof Radio>;

export const RadioSettings = z.partialRecord(Band, Radio);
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
  location: z.string().nullable(),
  profileId: z.string(),
  roomId: z.string().nullable(),
  greEndpoint: z.string().nullable(),
  /** Null follows the profile. */
  leds: Leds.nullable(),
  radios: RadioSettings,
});
export type AccessPoint = z.infer<typeof AccessPoint>;
