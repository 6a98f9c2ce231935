import type { Decider } from "../shared/decider.ts";
import { sameContent } from "../shared/fingerprint.ts";
import { type AgentEvent, isNews } from "./agent.ts";
import type { Capabilities } from "./capabilities.ts";
import { endCommand, interruptCommands, requestCommand } from "./commands.ts";
import { type Reply, settleByReply, settleByReport, type UuidSource } from "./configuration.ts";
import type { AccessPointEvent, Command, CommandOutcome, Connection, MoveMeans } from "./events.ts";
import { decideMembership, type MembershipCommand } from "./gateway-commands.ts";
import { decideOnboarding, type OnboardingCommand } from "./onboarding.ts";
import { planPush } from "./push-plan.ts";
import { isFreshClient } from "./restart.ts";
import { type AccessPointState, evolve, initial } from "./state.ts";
import { decideUpgrade, settleUpgrade, type UpgradeCommand } from "./upgrade.ts";
import { FACTORY_UUID } from "./uuid.ts";

export const REPLACED_REASON = "Replaced by a newer connection";

const WENT_BACK =
  "The AP has gone back to its gateway; `airledger doctor` with its MAC may say why";

interface PushCommand {
  sessionId: string;
  fingerprint: string;
  now: number;
}

export interface Connect {
  connection: Connection;
  capabilities: Capabilities | null;
  /** The AP sent `connect` once more on the same socket. */
  repeated?: boolean;
}

export type AccessPointCommand =
  | OnboardingCommand
  | UpgradeCommand
  | MembershipCommand
  | { type: "NoteAgent"; news: AgentEvent }
  | { type: "Connect" } & Connect
  | { type: "Disconnect"; sessionId: string; reason: string }
  | { type: "SendConfiguration"; uuid: number; config: unknown } & PushCommand
  | { type: "WithholdConfiguration"; reason: string } & PushCommand
  | { type: "NoteReply"; reply: Reply }
  | { type: "NoteRunningUuid"; uuid: number; source: UuidSource }
  | { type: "StartMove"; to: string; by: MoveMeans }
  | { type: "FailMove"; to: string; reason: string }
  | { type: "RequestCommand"; command: Command }
  | { type: "EndCommand"; id: string; result: CommandOutcome }
  | { type: "RequestResync" }
  | { type: "RevealRootPassword" };

function connect(state: AccessPointState, command: Connect): AccessPointEvent[] {
  const { connection, capabilities, repeated } = command;
  const { session } = state;
  // A write whose outcome was unknown is tried again, and may have been stored already.
  if (session?.id === connection.sessionId && !repeated) return [];
  // Session ids sort by time. A node that was cut off from the log reports old news.
  if (session && session.node !== connection.node && session.id > connection.sessionId) return [];
  const gatewayId = state.gateway.id;
  // A gateway goes on showing an AP as connected for a while after it has left.
  if (connection.gateway && connection.gateway.id !== gatewayId) return [];
  const events: AccessPointEvent[] = [];
  if (session && session.id !== connection.sessionId) {
    const data = { sessionId: session.id, reason: REPLACED_REASON };
    events.push(...interruptCommands(state), { type: "AccessPointDisconnected", data });
  }
  const { takeover, session: lastThere } = state.gateway;
  if (
    takeover?.status === "running" && connection.gateway && connection.gateway.session !== lastThere
  ) {
    events.push({ type: "TakeoverFailed", data: { reason: WENT_BACK } });
  }
  if (gatewayId && !connection.gateway) {
    events.push({ type: "AccessPointLeftGateway", data: { gatewayId } });
  }
  // A reset AP is on untagged DHCP.
  if (state.gateway.uplink && !connection.gateway && connection.uuid === FACTORY_UUID) {
    events.push({ type: "UplinkFound", data: { uplink: null } });
  }
  events.push({ type: "AccessPointConnected", data: connection });
  if (capabilities && !sameContent(capabilities, state.capabilities)) {
    events.push({ type: "CapabilitiesReported", data: capabilities });
  }
  events.push(...settleUpgrade(state.upgrade, connection));
  if (connection.uuid === null) return events;
  // A gateway shows the last uuid that it heard, from whichever source.
  const source = isFreshClient(connection.cause) && !connection.gateway ? "file" : "memory";
  return [...events, ...settleByReport(state, connection.uuid, source)];
}

/** A push is prepared outside the stream's turn, so it is checked again here. */
function isStillDue(
  state: AccessPointState,
  { sessionId, fingerprint, now }: PushCommand,
): boolean {
  return state.session?.id === sessionId && !state.gateway.uplink &&
    planPush(state, fingerprint, now).action === "push";
}

function decide(state: AccessPointState, command: AccessPointCommand): AccessPointEvent[] {
  switch (command.type) {
    case "Connect":
      return connect(state, command);
    case "Disconnect": {
      const { sessionId, reason } = command;
      if (state.session?.id !== sessionId) return [];
      const data = { sessionId, reason };
      return [...interruptCommands(state), { type: "AccessPointDisconnected", data }];
    }
    case "SendConfiguration": {
      const { uuid, fingerprint, config } = command;
      if (!isStillDue(state, command) || uuid <= state.highestUuid) return [];
      return [{ type: "ConfigurationSent", data: { uuid, fingerprint, config } }];
    }
    case "WithholdConfiguration": {
      const { fingerprint, reason } = command;
      if (!isStillDue(state, command)) return [];
      return [{ type: "ConfigurationWithheld", data: { fingerprint, reason } }];
    }
    case "NoteReply":
      return settleByReply(state, command.reply);
    case "NoteRunningUuid":
      // Until a gateway has answered, the uuid that it gave the push would seem to be another's.
      if (state.gateway.id && state.lastPush?.outcome.status === "awaited") return [];
      return settleByReport(state, command.uuid, command.source);
    case "StartMove":
      return [{ type: "MoveStarted", data: { to: command.to, by: command.by } }];
    case "FailMove":
      return [{ type: "MoveFailed", data: { to: command.to, reason: command.reason } }];
    case "RequestCommand":
      return requestCommand(state, command.command);
    case "EndCommand":
      return endCommand(state, command.id, command.result);
    case "RequestResync":
      return [{ type: "ResyncRequested", data: {} }];
    case "RevealRootPassword":
      return [{ type: "RootPasswordRevealed", data: {} }];
    case "NoteAgent":
      return isNews(state.agent, command.news) ? [command.news] : [];
    case "OrderUpgrade":
    case "SendUpgrade":
    case "NoteUpgradeReply":
    case "CancelUpgrade":
    case "ExpireUpgrade":
      return decideUpgrade(state, command);
    case "Import":
    case "NoteUplink":
    case "StartTakeover":
    case "FailTakeover":
    case "RenumberConfiguration":
    case "NoteGatewayRefusal":
      return decideMembership(state, command);
    default:
      return decideOnboarding(state, command);
  }
}

export const accessPoint = { initial, decide, evolve } satisfies Decider<
  AccessPointState,
  AccessPointCommand,
  AccessPointEvent
>;
