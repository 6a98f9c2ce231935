import type { AccessPoint, Settings } from "./model.ts";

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

export const ACCESS_POINT_DEFAULTS: Pick<
  AccessPoint,
  "name" | "location" | "roomId" | "greEndpoint" | "leds"
> = { name: null, location: null, roomId: null, greEndpoint: null, leds: null };
