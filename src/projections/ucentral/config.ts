import type { Band } from "../../domain/shared/band.ts";
import type { Sealed } from "../../domain/shared/secret.ts";

/** The part of the uCentral configuration schema that the controller writes. */
export interface Config {
  unit: { name?: string; location?: string; "leds-active": boolean; "system-password": Sealed };
  radios: RadioConfig[];
  interfaces: InterfaceConfig[];
  metrics: {
    statistics: { interval: number; types: string[] };
    health: { interval: number; "dns-remote"?: false };
  };
  services: {
    ssh: { port: number; "password-authentication": boolean };
    lldp: object;
    ntp?: { servers: string[] };
    rrm?: { chanutil: Record<string, number | string> };
  };
  "config-raw"?: UciCommand[];
}

/** Run after the firmware's own, for what its schema cannot say. Nothing in one is quoted. */
export type UciCommand = ["set" | "reorder", path: string, value: string] | [
  "delete",
  path: string,
];

export type RadioName = Band | "5G-lower" | "5G-upper";

export interface RadioConfig {
  band: RadioName;
  country?: string;
  channel: "auto" | number;
  "channel-mode": string;
  "channel-width": number;
  "allow-dfs"?: false;
  "tx-power"?: number;
  "he-6ghz-settings"?: { "power-type": "indoor-power-indoor" };
}

export interface InterfaceConfig {
  name: string;
  role: "upstream";
  ethernet?: { "select-ports": string[] }[];
  tunnel?: { proto: "gre" | "gre6"; "peer-address": string; mtu?: number };
  services?: string[];
  vlan?: { id: number };
  ipv4?: { addressing: "dynamic" };
  ipv6?: { addressing: "dynamic" };
  mtu?: number;
  ssids?: SsidConfig[];
}

interface Server {
  host: string;
  port: number;
  secret: Sealed;
}

interface Servers extends Server {
  secondary?: Server;
  "request-attribute"?: { id: number; value: string }[];
}

export interface RadiusConfig {
  "nas-identifier"?: string;
  authentication: Servers;
  accounting?: Servers & { interval: number };
}

export interface SsidConfig {
  name: string;
  "wifi-bands": RadioName[];
  "bss-mode": "ap";
  encryption: { proto: string; ieee80211w: string; key?: Sealed };
  "multi-psk"?: { key: Sealed; "vlan-id"?: number }[];
  radius?: RadiusConfig;
  "hidden-ssid"?: true;
  "isolate-clients"?: true;
  roaming?: { "message-exchange": "air"; "key-aes-256": Sealed };
  "rate-limit"?: { "ingress-rate": number; "egress-rate": number };
  rrm?: { "neighbor-reporting": true };
  "access-control-list"?: { mode: "allow" | "deny"; "mac-address": string[] };
}
