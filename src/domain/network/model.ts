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

/** In dBm. Null leaves it to the level below, and in the end to the country's maximum. */
const TxPowers = z.record(Band, z.int().nullable());

export const Environment = z.enum(["indoor", "outdoor"]);

export const Zone = z.object({
  id: z.string(),
  name: z.string(),
  /** Null leaves each AP in the country it was sold for. */
  country: z.string().nullable(),
  dfs: z.boolean(),
  channelWidth: z.record(Band, z.int()),
  txPower: TxPowers,
  rrm: z.boolean(),
  ntpServers: z.array(z.string()),
  scanIntervalMinutes: z.int().nullable(),
  clientExperiencePings: z.boolean(),
  underlayPings: z.boolean(),
  pingTargets: z.array(z.string()),
  environment: Environment,
  /** The largest packet that a client may send through GRE. */
  greMtu: z.int(),
  /** The largest packet that the wired network carries from an AP to its GRE gateway. */
  uplinkMtu: z.int(),
  dnsCheck: z.boolean(),
});
export type Zone = z.infer<typeof Zone>;

export const Leds = z.enum(["on", "off"]);
export type Leds = z.infer<typeof Leds>;

export const Profile = z.object({
  id: z.string(),
  name: z.string(),
  zoneId: z.string(),
  leds: Leds,
  agent: z.boolean(),
  txPower: TxPowers,
});
export type Profile = z.infer<typeof Profile>;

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

export const Wlan = z.object({
  id: z.string(),
  name: z.string(),
  ssid: z.string(),
  encryption: Encryption,
  psk: Sealed.nullable(),
  psks: z.array(NamedPsk),
  radius: Radius.nullable(),
  bands: z.array(Band),
  vlan: z.int().nullable(),
  greGateway: z.string().nullable(),
  hidden: z.boolean(),
  clientIsolation: z.boolean(),
  fastRoaming: z.boolean(),
  /** Without it, APs protect the keys that they hand each other with a hash of the SSID. */
  roamingKey: Sealed.nullable(),
  rateLimit: z.object({ downloadMbps: z.int().nullable(), uploadMbps: z.int().nullable() }),
  profileIds: z.array(z.string()),
});
export type Wlan = z.infer<typeof Wlan>;

export const Room = z.object({ id: z.string(), name: z.string() });
export type Room = z.infer<typeof Room>;

/** A guest's or tenant's account, as opposed to an operator's. */
export const RoomAccount = z.object({
  id: z.string(),
  name: z.string(),
  roomIds: z.array(z.string()),
  vlan: z.int().nullable(),
  gre: z.boolean(),
});
export type RoomAccount = z.infer<typeof RoomAccount>;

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
