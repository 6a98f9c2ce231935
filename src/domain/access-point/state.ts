import { evolveAccess, NO_ACCESS, runningAdoption, type SshAccess } from "./adoption.ts";
import { type AgentState, evolveAgent, NO_AGENT } from "./agent.ts";
import type { Capabilities } from "./capabilities.ts";
import type { AccessPointEvent, CertificateSummary, Command, EnrollmentToken } from "./events.ts";
import { isoTime } from "../shared/event.ts";
import { BLINK_SECONDS } from "./events.ts";
import { DIRECT, evolveMembership, type GatewayMembership } from "./gateway.ts";
import { afterPresenting, evolveIdentity, type Identity, NO_IDENTITY } from "./identity.ts";
import { evolveRestart, isFreshClient, mayBeApplying, type Restart } from "./restart.ts";
import { evolveUpgrade, type Upgrade } from "./upgrade.ts";
import { FACTORY_UUID, MAX_UUID } from "./uuid.ts";

export type PushOutcome =
  /** Not yet answered, and the answer can still come on the current connection. */
  | { status: "awaited" }
  /** Not answered before the connection ended. */
  | { status: "unanswered" }
  | { status: "applied"; warnings: string[]; evidence: "reply" | "report" }
  /** Applied, or never could be, and the AP now runs something else. */
  | { status: "displaced" }
  | { status: "rejected"; reason: string; details: string[] }
  | { status: "withheld"; reason: string };

export interface Push {
  /** Null if it was withheld. */
  uuid: number | null;
  fingerprint: string;
  firmware: string | null;
  time: string;
  /** Counts recent pushes of the same content, from 1. */
  attempt: number;
  /** An earlier apply may still have been running when it was sent. */
  overlaps: boolean;
  outcome: PushOutcome;
}

/** What has happened to an AP. What operators intend for it is in the network stream. */
export interface AccessPointState {
  tokens: EnrollmentToken[];
  /** The last one issued. */
  certificate: CertificateSummary | null;
  identity: Identity;
  ssh: SshAccess;
  agent: AgentState;
  gateway: GatewayMembership;
  /** The last one. */
  upgrade: Upgrade | null;
  session: { id: string; node: string; address: string; since: string } | null;
  lastDisconnect: { time: string; reason: string } | null;
  firmware: string | null;
  capabilities: Capabilities | null;
  /** The highest uuid ever sent to or seen on the AP. */
  highestUuid: number;
  lastPush: Push | null;
  restart: Restart | null;
  /** Why the last move to another node failed, until the AP next connects. */
  moveFailure: string | null;
  /** They belong to the current session, and end with it. */
  openCommands: Command[];
  blinkUntil: string | null;
}

const MAX_OPEN_TOKENS = 5;
const ATTEMPT_MEMORY_MS = 2 * 3_600_000;

export function initial(): AccessPointState {
  return {
    tokens: [],
    certificate: null,
    identity: NO_IDENTITY,
    ssh: NO_ACCESS,
    agent: NO_AGENT,
    gateway: DIRECT,
    upgrade: null,
    session: null,
    lastDisconnect: null,
    firmware: null,
    capabilities: null,
    highestUuid: 0,
    lastPush: null,
    restart: null,
    moveFailure: null,
    openCommands: [],
    blinkUntil: null,
  };
}

function withOutcome(state: AccessPointState, outcome: PushOutcome): AccessPointState {
  return { ...state, lastPush: state.lastPush && { ...state.lastPush, outcome } };
}

export function isOpenPush(push: Push | null, uuid: number | null): boolean {
  return push?.uuid === uuid && ["awaited", "unanswered"].includes(push.outcome.status);
}

function afterLinkChange(state: AccessPointState): AccessPointState {
  const awaited = state.lastPush?.outcome.status === "awaited";
  return awaited ? withOutcome(state, { status: "unanswered" }) : state;
}

/** A factory reset erases every stored uuid, which is the only way out once they are used up. */
function afterConnecting(state: AccessPointState, uuid: number | null): AccessPointState {
  if (uuid === null) return state;
  const push = state.lastPush;
  // The AP has the push and may still be applying it, so sending it again would only add to that.
  if (push?.overlaps && isOpenPush(push, uuid)) return withOutcome(state, { status: "awaited" });
  const recovered = uuid === FACTORY_UUID && state.highestUuid >= MAX_UUID;
  const displaced = recovered || (push?.outcome.status === "applied" && uuid !== push.uuid);
  return {
    ...displaced ? withOutcome(state, { status: "displaced" }) : state,
    highestUuid: recovered ? uuid : Math.max(state.highestUuid, uuid),
  };
}

function nextPush(
  { lastPush, firmware, restart }: AccessPointState,
  push: Pick<Push, "uuid" | "fingerprint" | "time" | "outcome">,
): Push {
  const repeats = lastPush?.fingerprint === push.fingerprint &&
    Date.parse(push.time) - Date.parse(lastPush.time) < ATTEMPT_MEMORY_MS;
  const overlaps = mayBeApplying(restart, Date.parse(push.time));
  return { ...push, firmware, overlaps, attempt: repeats ? lastPush.attempt + 1 : 1 };
}

function afterCommand(
  state: AccessPointState,
  { command: name, keepController }: Command,
  time: string,
): AccessPointState {
  if (name === "leds-on" || name === "leds-off") return { ...state, blinkUntil: null };
  // A full reset makes the AP a new host key.
  if (name === "factory-reset" && !keepController) {
    return { ...state, ssh: { ...state.ssh, pin: null } };
  }
  if (name !== "blink") return state;
  return { ...state, blinkUntil: isoTime(Date.parse(time) + BLINK_SECONDS * 1000) };
}

export function evolve(
  state: AccessPointState,
  event: AccessPointEvent,
  time: string,
): AccessPointState {
  const restart = evolveRestart(state.restart, event, time);
  const next = afterEvent(state, event, time);
  return restart === state.restart ? next : { ...next, restart };
}

function afterEvent(
  state: AccessPointState,
  event: AccessPointEvent,
  time: string,
): AccessPointState {
  const { type, data } = event;
  switch (type) {
    case "EnrollmentTokenIssued":
      return { ...state, tokens: [...state.tokens, data].slice(-MAX_OPEN_TOKENS) };
    case "CertificateIssued": {
      const { tokenHash, authorityId: _, ...certificate } = data;
      const tokens = state.tokens.filter((token) => token.tokenHash !== tokenHash);
      const { trusts = state.identity.trusts } =
        state.tokens.find((token) => token.tokenHash === tokenHash) ?? {};
      const identity = { ...evolveIdentity(state.identity, event, time), trusts };
      return { ...state, certificate, tokens, identity };
    }
    case "CertificatesRevoked":
    case "AccessPointReleased":
      return {
        ...state,
        tokens: [],
        ssh: { ...state.ssh, sighting: null, news: false },
        identity: evolveIdentity(state.identity, event, time),
      };
    case "CertificateMissed":
      return {
        ...state,
        ssh: { ...state.ssh, news: !runningAdoption(state.ssh) },
        identity: evolveIdentity(state.identity, event, time),
      };
    case "TrustInstalled":
    case "RenewalRequested":
    case "RenewalStarted":
    case "RenewalFailed":
      return { ...state, identity: evolveIdentity(state.identity, event, time) };
    case "AgentTaskStarted":
    case "AgentTaskFailed":
    case "AgentFoundRunning":
    case "AgentRemoved":
      return { ...state, agent: evolveAgent(state.agent, event, time) };
    case "AccessPointImported":
      return {
        ...state,
        gateway: evolveMembership(state.gateway, event, time),
        firmware: data.firmware ?? state.firmware,
      };
    case "AccessPointLeftGateway":
    case "UplinkFound":
    case "TakeoverStarted":
    case "TakeoverFailed":
      return { ...state, gateway: evolveMembership(state.gateway, event, time) };
    case "UpgradeOrdered":
    case "UpgradeSent":
    case "UpgradeAccepted":
    case "UpgradeEnded":
      return { ...state, upgrade: evolveUpgrade(state.upgrade, event, time) };
    case "AccessPointConnected":
      return {
        ...afterConnecting(afterLinkChange(state), data.uuid),
        session: { id: data.sessionId, node: data.node, address: data.address, since: time },
        firmware: data.firmware,
        ...data.gateway
          ? { gateway: { ...state.gateway, session: data.gateway.session } }
          : { identity: afterPresenting(state.identity, data.certificateFingerprint) },
        ssh: { ...state.ssh, news: false },
        moveFailure: null,
        // A reboot ends a blink.
        blinkUntil: isFreshClient(data.cause) ? null : state.blinkUntil,
      };
    case "AccessPointDisconnected":
      return {
        ...afterLinkChange(state),
        session: null,
        lastDisconnect: { time, reason: data.reason },
      };
    case "CapabilitiesReported":
      return { ...state, capabilities: data };
    case "ConfigurationSent": {
      const { uuid, fingerprint } = data;
      const lastPush = nextPush(state, { uuid, fingerprint, time, outcome: { status: "awaited" } });
      return { ...state, highestUuid: uuid, lastPush };
    }
    case "ConfigurationRenumbered":
      // The AP never saw ours, which may be ahead of the gateway's clock.
      return { ...state, highestUuid: data.to, lastPush: { ...state.lastPush!, uuid: data.to } };
    case "ConfigurationWithheld": {
      const { fingerprint, reason } = data;
      const outcome: PushOutcome = { status: "withheld", reason };
      return { ...state, lastPush: nextPush(state, { uuid: null, fingerprint, time, outcome }) };
    }
    case "ConfigurationApplied": {
      const { warnings, evidence } = data;
      return withOutcome(state, { status: "applied", warnings, evidence });
    }
    case "ConfigurationRejected":
      return withOutcome(state, { status: "rejected", reason: data.reason, details: data.details });
    case "ConfigurationOutranked":
      return {
        ...withOutcome(state, { status: "displaced" }),
        highestUuid: Math.max(state.highestUuid, data.heldUuid),
      };
    case "MoveStarted":
      return { ...state, moveFailure: null };
    case "MoveFailed":
      return { ...state, moveFailure: data.reason };
    case "CommandRequested":
      return { ...state, openCommands: [...state.openCommands, data] };
    case "CommandEnded":
      return {
        ...data.outcome === "succeeded" ? afterCommand(state, data, time) : state,
        openCommands: state.openCommands.filter(({ id }) => id !== data.id),
      };
    case "ResyncRequested":
      return { ...state, lastPush: null };
    case "RootPasswordRevealed":
      return state;
    default:
      return { ...state, ssh: evolveAccess(state.ssh, event, time) };
  }
}
