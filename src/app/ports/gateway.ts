import type { KafkaSettings } from "../../domain/gateways/events.ts";
import type { ApRequest } from "./ap-link.ts";

/** How to reach a gateway, with its password in clear. */
export interface GatewayAccess {
  url: string;
  gatewayUrl: string | null;
  username: string;
  password: string;
  serverName: string | null;
  trust: Trust;
}

/** Certificates in PEM. With `andPublic`, the public CAs count too. */
export interface Trust {
  authorities(): string;
  andPublic: boolean;
}

/** Its message is fit for the log: it holds no secret, and is the same for the same fault. */
export class GatewayFailure extends Error {
  constructor(
    message: string,
    /** `refused` is about this one request. The others are about the gateway. */
    readonly kind: "unreachable" | "credentials" | "refused",
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export interface GatewayDevice {
  serial: string;
  isAccessPoint: boolean;
  model: string | null;
  firmware: string | null;
  /** Null while it is not connected to the gateway. */
  connection: {
    /** Differs for each connection. */
    session: string;
    address: string;
    uuid: number | null;
    cause: string | null;
    /** Differs once the AP has sent more. Null if the gateway does not say. */
    activity: string | null;
  } | null;
}

/** The `params` of a `state` or `healthcheck` message. */
export interface DeviceReport {
  method: "state" | "healthcheck";
  params: Record<string, unknown>;
  /** The same whenever the same report is read again. */
  identity: string;
}

export type DeviceAnswer =
  /** `result` is the AP's own. For a configuration, `uuid` is the one that the gateway gave it. */
  | { result: Record<string, unknown>; uuid?: number }
  /** The AP did not answer in time. Nothing is left waiting on the gateway. */
  | { unanswered: string };

/** What the gateway holds for an AP, secrets and all. */
export interface HeldConfiguration {
  config: Record<string, unknown> | null;
  runningUuid: number | null;
}

/** Each call may throw a `GatewayFailure`. */
export interface GatewayApi {
  /** All of them, however many pages that takes. */
  devices(): Promise<GatewayDevice[]>;
  isConnected(serial: string): Promise<boolean>;
  capabilities(serial: string): Promise<unknown>;
  configuration(serial: string): Promise<HeldConfiguration>;
  /** The `state` of the AP's last report; undefined if there is none. */
  lastState(serial: string): Promise<unknown>;
  lastReports(serial: string): Promise<DeviceReport[]>;
  configure(serial: string, uuid: number, config: unknown): Promise<DeviceAnswer>;
  send(serial: string, request: ApRequest): Promise<DeviceAnswer>;
}

export interface GatewayClient {
  /** Its calls end when the signal aborts. */
  until(signal: AbortSignal): GatewayApi;
  close(): void;
}

export interface TelemetryListener {
  onListening(): void;
  onReport(serial: string, report: DeviceReport): Promise<void>;
  /** An AP has come or gone. */
  onConnectionChange(): void;
}

export interface GatewayConnector {
  open(access: GatewayAccess): GatewayClient;
  /** Takes what is published from now on. Rejects on a fault, and resolves when aborted. */
  listen(
    kafka: KafkaSettings,
    trust: Trust,
    listener: TelemetryListener,
    signal: AbortSignal,
  ): Promise<void>;
}
