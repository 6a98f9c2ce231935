import { z } from "zod";
import { Actor, type EventOf } from "../shared/event.ts";
import { adoptionEvents } from "./adoption.ts";
import { agentEvents } from "./agent.ts";
import { Capabilities } from "./capabilities.ts";
import { GatewayPath, membershipEvents } from "./gateway.ts";
import { identityEvents } from "./identity.ts";
import { upgradeEvents } from "./upgrade.ts";

export { CertificateSummary } from "./identity.ts";

export const EnrollmentToken = z.object({
  tokenHash: z.string(),
  registrationId: z.string(),
  expiresAt: z.iso.datetime(),
  /** The CAs that the AP is given by the command that holds this token. */
  trusts: z.array(z.string()).optional(),
});
export type EnrollmentToken = z.infer<typeof EnrollmentToken>;

export const Connection = z.object({
  sessionId: z.string(),
  node: z.string(),
  address: z.string(),
  certificateFingerprint: z.string(),
  firmware: z.string().nullable(),
  /** The configuration that the AP runs: 1 is the factory's, 0 is recovery. */
  uuid: z.int().nullable(),
  /** Why the AP says it connected, such as `coldboot`. */
  cause: z.string().nullable(),
  /** Set if the AP is reached through a gateway. It has then shown us no certificate. */
  gateway: GatewayPath.optional(),
});
export type Connection = z.infer<typeof Connection>;

export const MoveMeans = z.enum(["script", "agent", "reconnect"]);
export type MoveMeans = z.infer<typeof MoveMeans>;

export const CommandName = z.enum([
  "reboot",
  "factory-reset",
  "wifi-scan",
  "request-state",
  "leds-on",
  "leds-off",
  "blink",
  "release",
]);
export type CommandName = z.infer<typeof CommandName>;

export const Command = z.object({
  id: z.string(),
  command: CommandName,
  keepController: z.boolean().nullable().describe("Null except for a factory reset"),
  requestedAt: z.iso.datetime(),
  requestedBy: Actor,
});
export type Command = z.infer<typeof Command>;

export const CommandOutcome = z.object({
  outcome: z.enum(["succeeded", "failed", "timed-out", "offline", "interrupted"]),
  reason: z.string(),
});
export type CommandOutcome = z.infer<typeof CommandOutcome>;

const uuid = z.int();
const fingerprint = z.string();

export const accessPointEvents = {
  EnrollmentTokenIssued: EnrollmentToken,
  ...identityEvents,
  ...adoptionEvents,
  ...upgradeEvents,
  ...agentEvents,
  ...membershipEvents,
  AccessPointConnected: Connection,
  AccessPointDisconnected: z.object({ sessionId: z.string(), reason: z.string() }),
  CapabilitiesReported: Capabilities,
  ConfigurationSent: z.object({ uuid, fingerprint, config: z.unknown() }),
  /** A gateway passed it on under a uuid of its own choosing. */
  ConfigurationRenumbered: z.object({ uuid, to: uuid }),
  ConfigurationApplied: z.object({
    uuid,
    evidence: z.enum(["reply", "report"]),
    warnings: z.array(z.string()),
  }),
  ConfigurationRejected: z.object({ uuid, reason: z.string(), details: z.array(z.string()) }),
  /** The AP holds a configuration, `heldUuid`, that the controller's does not outrank. */
  ConfigurationOutranked: z.object({ uuid, heldUuid: uuid }),
  /** The controller could not send it. */
  ConfigurationWithheld: z.object({ fingerprint, reason: z.string() }),
  /** `by` is a script on stock firmware, the agent, or hanging up behind a load balancer. */
  MoveStarted: z.object({ to: z.string(), by: MoveMeans }),
  MoveFailed: z.object({ to: z.string(), reason: z.string() }),
  CommandRequested: Command,
  CommandEnded: Command.extend(CommandOutcome.shape),
  ResyncRequested: z.object({}),
  RootPasswordRevealed: z.object({}),
};

export type AccessPointEvent = EventOf<typeof accessPointEvents>;

/** How long the `blink` command lasts. */
export const BLINK_SECONDS = 300;

/** What an AP can make of a configuration that it was sent. */
export const PUSH_ANSWERS = [
  "ConfigurationApplied",
  "ConfigurationRejected",
  "ConfigurationOutranked",
] as const;

export const PUSH_EVENTS = [
  "ConfigurationSent",
  "ConfigurationRenumbered",
  "ConfigurationWithheld",
  ...PUSH_ANSWERS,
] as const;
