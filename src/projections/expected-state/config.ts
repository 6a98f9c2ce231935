import type { Band } from "../../domain/band.ts";
import type { Sealed } from "../../domain/secret.ts";

/** The part of the uCentral configuration schema that the controller writes. */
export interface Config {
  unit: { name?: string; "leds-active": boolean; "system-password": Sealed };
  radios: RadioConfig[];
  interfaces: InterfaceConfig[];
  metrics: {
    statistics: { interval: number; types: string[] };
    health: { interval: number };
  };
  services: { ssh: { port: number; "password-authentication": boolean }; lldp: object };
}

export interface RadioConfig {
  band: Band;
  country?: string;
  channel: "auto";
  "channel-mode": string;
  "channel-width": number;
}

export interface InterfaceConfig {
  name: string;
  role: "upstream";
  ethernet: { "select-ports": string[] }[];
  services?: string[];
  vlan?: { id: number };
  ipv4?: { addressing: "dynamic" };
  ssids?: SsidConfig[];
}

export interface SsidConfig {
  name: string;
  "wifi-bands": (Band | "5G-lower" | "5G-upper")[];
  "bss-mode": "ap";
  encryption: { proto: string; ieee80211w: string; key?: Sealed };
}
