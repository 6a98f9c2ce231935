import { type Decider, emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import { conflict, found, invalid, Refusal } from "../shared/errors.ts";
import { changesBetween } from "../shared/fingerprint.ts";
import type { GatewayEvent, GatewaySettings, GatewayStatus } from "./events.ts";

const MAX_GATEWAYS = 32;

export interface Gateway extends GatewaySettings {
  /** Null while sync is off, as it is at first. */
  syncSince: string | null;
  /** Null until it has been tried with its present settings. */
  status: GatewayStatus | null;
  /** When it last went online or offline. */
  statusSince: string;
}

export type GatewaysState = Map<string, Gateway>;

export type GatewayChange = Partial<Omit<GatewaySettings, "id">>;
type MachineFile = Extract<GatewayEvent, { type: "GatewayMachineFileIssued" }>["data"];

export type GatewayCommand =
  | { type: "RegisterGateway"; settings: GatewaySettings }
  | { type: "ChangeGateway"; id: string; wanted: GatewayChange }
  | { type: "DeleteGateway"; id: string }
  /** `access` is how the gateway was reached, which may have been edited since. */
  | { type: "NoteGatewayStatus"; id: string; access: string; status: GatewayStatus }
  | { type: "SetGatewaySync"; id: string; enabled: boolean }
  | { type: "NoteMachineFile"; file: MachineFile };

/** Differs whenever the gateway has to be reached anew. */
export function accessOf(gateway: GatewaySettings): string {
  const { url, gatewayUrl, username, password, ca, serverName } = gateway;
  const { telemetry, pollSeconds, kafka } = gateway;
  const watching = [telemetry, pollSeconds, kafka?.brokers, kafka?.tls];
  return JSON.stringify([url, gatewayUrl, username, password.digest, ca, serverName, watching]);
}

function requireDistinct(state: GatewaysState, gateway: GatewaySettings): void {
  for (const other of state.values()) {
    if (other.id === gateway.id) continue;
    if (other.name.toLowerCase() === gateway.name.toLowerCase()) {
      throw conflict("name", "Another gateway has this name");
    }
    if (other.url === gateway.url && other.gatewayUrl === gateway.gatewayUrl) {
      throw conflict("url", `It is registered already, as ${JSON.stringify(other.name)}`);
    }
  }
}

function change(state: GatewaysState, id: string, wanted: GatewayChange): GatewayEvent[] {
  const gateway = found(state, id, "gateway");
  const changes = changesBetween<GatewaySettings>(gateway, wanted);
  if (!changes) return [];
  requireDistinct(state, { ...gateway, ...changes });
  const moved = "url" in changes || "gatewayUrl" in changes;
  if (moved && !wanted.password) {
    throw invalid("password", "A password is not sent to another server unless it is given again");
  }
  // The diff that was read before sync was enabled says nothing about another server.
  const pauses = gateway.syncSince !== null && (moved || changes.allowUpdates === false);
  const changed: GatewayEvent = { type: "GatewayChanged", data: { id, changes } };
  return pauses ? [{ type: "GatewaySyncPaused", data: { id } }, changed] : [changed];
}

function setSync(gateway: Gateway, enabled: boolean): GatewayEvent[] {
  if (enabled === (gateway.syncSince !== null)) return [];
  if (enabled && !gateway.allowUpdates) {
    throw new Refusal("conflict", "Updates are not allowed on this gateway; allow them first");
  }
  return [{ type: enabled ? "GatewaySyncEnabled" : "GatewaySyncPaused", data: { id: gateway.id } }];
}

function decide(state: GatewaysState, command: GatewayCommand): GatewayEvent[] {
  switch (command.type) {
    case "RegisterGateway":
      if (state.size >= MAX_GATEWAYS) {
        throw new Refusal("conflict", `The limit of ${MAX_GATEWAYS} gateways is reached`);
      }
      requireDistinct(state, command.settings);
      return [{ type: "GatewayRegistered", data: command.settings }];
    case "ChangeGateway":
      return change(state, command.id, command.wanted);
    case "DeleteGateway":
      return [{ type: "GatewayDeleted", data: { id: found(state, command.id, "gateway").id } }];
    case "NoteGatewayStatus": {
      const { id, access, status } = command;
      const gateway = state.get(id);
      if (!gateway || accessOf(gateway) !== access) return [];
      if (gateway.status && !changesBetween(gateway.status, status)) return [];
      return [{ type: "GatewayStatusChanged", data: { id, ...status } }];
    }
    case "SetGatewaySync":
      return setSync(found(state, command.id, "gateway"), command.enabled);
    case "NoteMachineFile":
      return [{ type: "GatewayMachineFileIssued", data: command.file }];
  }
}

function evolve(state: GatewaysState, { type, data }: GatewayEvent, time: string): GatewaysState {
  switch (type) {
    case "GatewayRegistered":
      state.set(data.id, { ...data, syncSince: null, status: null, statusSince: time });
      break;
    case "GatewayChanged": {
      const before = state.get(data.id)!;
      const after = { ...before, ...data.changes };
      const untried = accessOf(after) !== accessOf(before) && { status: null, statusSince: time };
      state.set(data.id, { ...after, ...untried });
      break;
    }
    case "GatewayDeleted":
      state.delete(data.id);
      break;
    case "GatewayStatusChanged": {
      const { id, ...status } = data;
      const flipped = state.get(id)?.status?.online !== status.online;
      updateRow(state, id, { status, ...flipped && { statusSince: time } });
      break;
    }
    case "GatewaySyncEnabled":
    case "GatewaySyncPaused":
      updateRow(state, data.id, { syncSince: type === "GatewaySyncEnabled" ? time : null });
      break;
    case "GatewayMachineFileIssued":
      break;
  }
  return state;
}

export const gateways = {
  initial: (tables: Tables = emptyTables): GatewaysState => tables("gateways"),
  decide,
  evolve,
} satisfies Decider<GatewaysState, GatewayCommand, GatewayEvent>;
