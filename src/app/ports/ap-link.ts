import type { Endpoint } from "../../domain/nodes/events.ts";
import type { ApTask } from "./ap-task.ts";

export type ApRequest =
  | { kind: "ping" | "reboot" | "wifi-scan" | "state" }
  | { kind: "factory-reset"; keepController: boolean }
  | { kind: "leds"; on: boolean }
  | { kind: "blink"; seconds: number }
  | { kind: "task"; task: ApTask }
  | { kind: "agent-settings"; settings: Record<string, unknown>; blinkSeconds: number }
  /** With `ownCertificates`, the AP downloads with its certificate and trusts our CA. */
  | { kind: "upgrade"; url: string; ownCertificates: boolean }
  /** For an AP with the agent, which chooses among the endpoints itself. */
  | { kind: "endpoints"; endpoints: Endpoint[]; intendedNode: string | null }
  /** For stock firmware. `authority` is the CA in PEM, by which the AP first checks the node. */
  | { kind: "move"; endpoint: Endpoint; authority: string };

export interface ConfigureRequest {
  serial: string;
  uuid: number;
  /** In clear, with its uuid inside. */
  config: unknown;
  acceptsCompressed: boolean;
}

export type PreparedRequest = { send(): void } | { impossible: string };

/** The way down to one AP. */
export interface ApLink {
  /** Records whether a push would cut the AP off. Only a gateway can tell. */
  checkUplink?(): Promise<void>;
  /** Sends nothing yet, so that the push can be recorded first. */
  prepareConfigure(request: ConfigureRequest): PreparedRequest;
  /** The reply comes as a frame with this id. */
  send(id: number, request: ApRequest): void;
  close(reason: string): void;
}
