import type { AccessPoint, Profile, RoomAccount, Settings, Wlan, Zone } from "./model.ts";

export const ETHERNET_MTU = 1500;

const NO_TX_POWER = { "2G": null, "5G": null, "6G": null };

export const DEFAULT_SETTINGS: Settings = {
  autoApprove: false,
  defaultRadioStatus: { "2G": "disabled", "5G": "disabled", "6G": "disabled" },
  messageRetentionDays: 3,
  scanRetentionDays: 30,
  offlineGraceMinutes: 5,
  noticeThresholds: {
    clientCount: 50,
    channelUtilization: 85,
    throughput: 1_000,
    mcs: 5,
    snr: 20,
    sanity: 80,
  },
  antennaGain: {},
  adoptionNtpServers: ["time.google.com"],
  controllerAddress: null,
  firmwareCatalogueUrl: "https://ucentral-ap-firmware.s3.amazonaws.com/",
  feed: { publish: true, maxAgeDays: 7, maxMegabytes: 1_024, replicas: 1 },
};

export const ZONE_DEFAULTS: Omit<Zone, "id" | "name"> = {
  country: null,
  dfs: true,
  // These suit dense sites, where narrow channels leave more to choose from.
  channelWidth: { "2G": 20, "5G": 40, "6G": 80 },
  txPower: NO_TX_POWER,
  rrm: true,
  ntpServers: [],
  scanIntervalMinutes: null,
  clientExperiencePings: false,
  underlayPings: false,
  pingTargets: [],
  environment: "indoor",
  greMtu: ETHERNET_MTU,
  uplinkMtu: ETHERNET_MTU,
  dnsCheck: true,
};

export const PROFILE_DEFAULTS: Pick<Profile, "leds" | "agent" | "txPower"> = {
  leds: "on",
  agent: true,
  txPower: NO_TX_POWER,
};

export const WLAN_DEFAULTS: Omit<Wlan, "id" | "name" | "ssid" | "encryption" | "profileIds"> = {
  psk: null,
  psks: [],
  radius: null,
  bands: ["2G", "5G"],
  vlan: null,
  greGateway: null,
  hidden: false,
  clientIsolation: false,
  fastRoaming: false,
  roamingKey: null,
  rateLimit: { downloadMbps: null, uploadMbps: null },
};

export const RADIUS_DEFAULTS = {
  secondaryAuthentication: null,
  accounting: null,
  secondaryAccounting: null,
  accountingIntervalSeconds: 300,
  nasIdentifier: null,
};

export const RADIUS_PORTS = {
  authentication: 1812,
  secondaryAuthentication: 1812,
  accounting: 1813,
  secondaryAccounting: 1813,
};

export const ROOM_ACCOUNT_DEFAULTS: Omit<RoomAccount, "id" | "name"> = {
  roomIds: [],
  vlan: null,
  gre: false,
};

export const ACCESS_POINT_DEFAULTS: Pick<
  AccessPoint,
  "name" | "location" | "roomId" | "greEndpoint" | "leds"
> = { name: null, location: null, roomId: null, greEndpoint: null, leds: null };
