// What each event says, to follow the name of whoever caused it.
import type { z } from "zod";
import type { accessPointEvents } from "../../domain/access-point/events.ts";
import { uplinkInWords } from "../../domain/access-point/uplink.ts";
import type { accountEvents } from "../../domain/accounts/events.ts";
import type { auditEvents } from "../../domain/audit/events.ts";
import type { eventShapes } from "../../domain/catalogue.ts";
import type { discoveryEvents } from "../../domain/discovery/events.ts";
import type { firmwareEvents } from "../../domain/firmware/events.ts";
import type { floorPlanEvents } from "../../domain/floor-plans/events.ts";
import type { gatewayEvents } from "../../domain/gateways/events.ts";
import type { networkEvents } from "../../domain/network/events.ts";
import type { nodeEvents } from "../../domain/nodes/events.ts";
import type { noticeEvents } from "../../domain/notices/events.ts";
import type { pkiEvents } from "../../domain/pki/events.ts";
import type { refusalEvents } from "../../domain/refusals/events.ts";
import { clipped, counted, quoted } from "../../domain/shared/text.ts";

export interface Words {
  /** The thing that the event is about, such as `WLAN "Guests"`. */
  it: string;
  /** The AP that it concerns. */
  ap: string;
  /** The fields that it changed. */
  fields: string;
}

type Shapes = typeof eventShapes;
type Phrases<Types extends keyof Shapes> = {
  [Type in Types]: (words: Words, data: z.infer<Shapes[Type]>) => string;
};

const did = (verb: string) => ({ it }: Words): string => `${verb} ${it}`;
const created = did("created");
const deleted = did("deleted");
const changed = ({ it, fields }: Words): string => `changed ${fields && `${fields} of `}${it}`;
const because = (reason: string | null): string => reason ? `: ${clipped(reason)}` : "";
const spaced = (word: string): string => word.replace(/[_-]/g, " ");

const networkPhrases: Phrases<keyof typeof networkEvents> = {
  ChangeSetApplied: (_, { events, comment, reverts }) =>
    `${reverts ? `reverted change ${reverts} in` : "applied"} a change set of ${
      counted(events, "event")
    }${comment ? `, with the comment ${JSON.stringify(comment)}` : ""}`,
  SyncPaused: () => "paused sync",
  SyncEnabled: () => "enabled sync",
  SettingsChanged: changed,
  ZoneCreated: created,
  ZoneChanged: changed,
  ZoneDeleted: deleted,
  ProfileCreated: created,
  ProfileChanged: changed,
  ProfileDeleted: deleted,
  DefaultProfileChosen: ({ it }) => `made ${it} the default`,
  WlanCreated: created,
  WlanChanged: changed,
  WlanDeleted: deleted,
  RoomCreated: created,
  RoomChanged: changed,
  RoomDeleted: deleted,
  RoomAccountCreated: created,
  RoomAccountChanged: changed,
  RoomAccountDeleted: deleted,
  AccessPointAdded: did("added"),
  AccessPointApproved: ({ it }, { automatic }) =>
    `approved ${it}${automatic ? " automatically" : ""}`,
  AccessPointChanged: changed,
  AccessPointDeleted: deleted,
  RootPasswordAssigned: did("assigned a root password to"),
};

const controllerPhrases: Phrases<
  | keyof typeof accountEvents
  | keyof typeof pkiEvents
  | keyof typeof nodeEvents
  | keyof typeof auditEvents
  | keyof typeof refusalEvents
> = {
  AccountCreated: ({ it }, { role }) => `created ${it} as ${role}`,
  RoleChanged: ({ it }, { role }) => `made ${it} an ${role}`,
  PasswordChanged: did("changed the password of"),
  AccountDeleted: deleted,
  SignedIn: (_, { address }) => `signed in from ${address}`,
  SignedOut: () => "signed out",
  ApiTokenCreated: ({ it }, { role }) => `created ${it} as ${role}`,
  ApiTokenRevoked: did("revoked"),
  AuthorityCreated: created,
  AuthorityAdded: ({ it }, { source }) => `${source} ${it}`,
  AuthorityRetired: did("retired"),
  ServerCertificateIssued: (_, { hostname }) => `issued a server certificate for ${hostname}`,
  AuthorityTrusted: did("began to accept APs of"),
  AuthorityDistrusted: did("stopped accepting APs of"),
  SealingKeyRotated: () => "rotated the sealing key",
  NodeRegistered: ({ it }, { host, port }) => `listed ${it} at ${host}:${port}`,
  NodeStarted: did("started as"),
  NodeStopped: did("stopped as"),
  NodeLost: did("lost touch with"),
  NodeChanged: changed,
  RollCalled: () => "asked which nodes are running",
  NodeRemoved: did("removed"),
  LeaseTaken: did("gave the lease to"),
  MovesOrdered: (_, { moves, reason }) =>
    `ordered ${counted(moves.length, "AP")} to another node (${reason})`,
  AuditKeyCreated: () => "created the key that signs the log",
  CheckpointSigned: (_, { first, last }) => `signed events ${first} to ${last}`,
  LogRestored: (_, { backupTakenAt }) => `restored the log from a backup of ${backupTakenAt}`,
  ConnectionRefused: ({ ap }, { reason }) =>
    `was refused a connection${ap && ` as ${ap}`}${because(reason)}`,
  EnrollmentRefused: ({ ap }, { reason }) =>
    `was refused a certificate${ap && ` as ${ap}`}${because(reason)}`,
  SignInRefused: (_, { account, reason }) =>
    `was refused a sign-in${account ? ` as ${account}` : ""}${because(reason)}`,
  RequestRefused: (_, { reason }) => `was refused a request${because(reason)}`,
};

const operationPhrases: Phrases<
  | keyof typeof noticeEvents
  | keyof typeof floorPlanEvents
  | keyof typeof firmwareEvents
  | keyof typeof discoveryEvents
> = {
  NoticeOpened: ({ it, ap }, { reason }) => `opened ${it}${ap && ` for ${ap}`}${because(reason)}`,
  NoticeEscalated: ({ it, ap }, { reason }) =>
    `escalated ${it}${ap && ` for ${ap}`}${because(reason)}`,
  NoticeAcknowledged: ({ it, ap }, { acknowledged }) =>
    `acknowledged ${it}${ap && ` for ${ap}`}${because(acknowledged?.note ?? null)}`,
  NoticeCleared: ({ it, ap }, { clearReason }) =>
    `cleared ${it}${ap && ` for ${ap}`}${because(clearReason)}`,
  NoticeChannelAdded: did("added"),
  NoticeChannelChanged: changed,
  NoticeChannelDeleted: deleted,
  DigestDelivered: did("sent notices to"),
  DigestFailed: ({ it }, { error }) => `failed to send notices to ${it}${because(error)}`,
  DigestAbandoned: ({ it }, { error }) => `gave up sending notices to ${it}${because(error)}`,
  FloorPlanCreated: created,
  FloorPlanRenamed: changed,
  FloorPlanImageSet: did("set the image of"),
  FloorPlanScaleSet: did("set the scale of"),
  FloorPlanDeleted: deleted,
  AccessPointPlaced: ({ it, ap }) => `placed ${ap} on ${it}`,
  AccessPointUnplaced: ({ it, ap }) => `took ${ap} off ${it}`,
  FirmwareAdded: did("added"),
  FirmwareVersionStated: ({ it }, { version }) => `stated that ${it} is version ${version}`,
  FirmwareDeleted: deleted,
  FirmwareFetchRequested: ({ it }, { origin }) => `started ${it} from ${origin}`,
  FirmwareFetchProgressed: ({ it }, { bytes }) => `had ${counted(bytes, "byte")} of ${it}`,
  FirmwareFetchEnded: ({ it }, { status, reason }) => `ended ${it} as ${status}${because(reason)}`,
  FirmwareAssigned: did("set"),
  FirmwareUnassigned: did("removed"),
  RolloutCreated: did("started"),
  RolloutExtended: ({ it }, { serials }) => `added ${counted(serials.length, "AP")} to ${it}`,
  RolloutWaveStarted: ({ it }, { wave, serials }) =>
    `started wave ${wave} of ${it}, with ${counted(serials.length, "AP")}`,
  RolloutTargetsSettled: ({ it }, { status, serials, reason }) =>
    `marked ${counted(serials.length, "AP")} as ${status} in ${it}${because(reason)}`,
  RolloutHalted: ({ it }, { reason }) => `halted ${it}${because(reason)}`,
  RolloutResumed: did("resumed"),
  RolloutCompleted: did("completed"),
  RolloutCancelled: ({ it }, { reason }) => `cancelled ${it}${because(reason)}`,
  DiscoveryStarted: (_, { total }) => `began to look for APs at ${total} of the site's addresses`,
  DiscoveryProgressed: (_, { probed }) => `had looked for APs at ${probed} of the addresses`,
  DiscoveryEnded: (_, { status }) => `${status === "done" ? "finished" : status} a search for APs`,
  SshCredentialAdded: did("added"),
  SshCredentialDeleted: deleted,
};

const gatewayPhrases: Phrases<keyof typeof gatewayEvents> = {
  GatewayRegistered: ({ it }, { url }) => `registered ${it} at ${url}`,
  GatewayChanged: (words, { changes }) =>
    changed({ ...words, fields: Object.keys(changes).join(", ") }),
  GatewayDeleted: deleted,
  GatewayStatusChanged: ({ it }, { online, reason, telemetrySource }) =>
    `found ${it} ${
      online ? `online, with telemetry ${telemetrySource}` : `offline${because(reason)}`
    }`,
  GatewaySyncEnabled: did("enabled sync on"),
  GatewaySyncPaused: did("paused sync on"),
  GatewayMachineFileIssued: (_, { hostname, address }) =>
    `was given a cloud-init file, with a certificate for ${hostname} and ${address}`,
};

/** Those that start with the AP are whole sentences: the AP did it, whoever recorded it. */
const accessPointPhrases: Phrases<keyof typeof accessPointEvents> = {
  EnrollmentTokenIssued: did("was given an enrolment token for"),
  CertificateIssued: ({ it }, { serialNumber }) => `${it} got certificate ${serialNumber}`,
  CertificatesRevoked: ({ it }, { reason }) => `revoked the certificates of ${it} (${reason})`,
  CertificateMissed: ({ it }, { reason }) =>
    `dialled as ${it} with no good certificate${because(reason)}`,
  TrustInstalled: ({ it }, { authorityIds }) =>
    `had ${it} trust ${counted(authorityIds.length, "CA")}`,
  RenewalRequested: did("asked for a new certificate for"),
  RenewalStarted: ({ it }, { restarts }) =>
    `began to renew the ${restarts ? "certificate" : "trusted CAs"} of ${it}`,
  RenewalFailed: ({ it }, { reason }) => `failed to renew ${it}${because(reason)}`,
  AccessPointReleased: did("released"),
  AccessPointSighted: ({ it }, { address }) => `found ${it} at ${address}`,
  HostKeyPinned: did("pinned the SSH host key of"),
  AdoptionStarted: ({ it }, { address }) => `began to adopt ${it} at ${address}`,
  AdoptionStepStarted: ({ it }, { step }) => `began the ${step} step of adopting ${it}`,
  AdoptionStepEnded: ({ it }, { step, outcome, detail }) =>
    `${outcome === "done" ? "did" : outcome} the ${step} step of adopting ${it}${because(detail)}`,
  AdoptionFlashStarted: ({ it }) => `began to flash ${it} over SSH`,
  AdoptionEnded: ({ it }, { outcome, reason }) =>
    `ended the adoption of ${it} as ${spaced(outcome)}${because(reason)}`,
  UpgradeOrdered: ({ it }, { version }) => `ordered ${it} to ${version ?? "other firmware"}`,
  UpgradeSent: did("sent an upgrade to"),
  UpgradeAccepted: ({ it }) => `${it} accepted the image and began to flash it`,
  UpgradeEnded: ({ it }, { outcome, reason }) =>
    `ended the upgrade of ${it} as ${outcome}${because(reason)}`,
  AgentTaskStarted: ({ it }, { task }) => `began to ${task} the agent on ${it}`,
  AgentTaskFailed: ({ it }, { reason }) => `failed to change the agent on ${it}${because(reason)}`,
  AgentFoundRunning: ({ it }, { version }) =>
    `${it} reported that it runs agent ${version.slice(0, 12)}`,
  AgentRemoved: did("removed the agent from"),
  AccessPointConnected: ({ it }, { node, address, gateway }) =>
    `${it} connected to ${gateway ? "its gateway" : `node ${quoted(node)}`} from ${address}`,
  AccessPointImported: ({ it }) => `imported ${it} from a gateway`,
  AccessPointLeftGateway: ({ it }) => `${it} left its gateway for direct management`,
  UplinkFound: ({ it }, { uplink }) =>
    uplink
      ? `held ${it} back, since its management interface ${uplinkInWords(uplink)}`
      : `stopped holding ${it} back for its management interface`,
  TakeoverStarted: ({ it }) => `began to move ${it} from its gateway to direct management`,
  TakeoverFailed: ({ it }, { reason }) => `failed to move ${it} from its gateway${because(reason)}`,
  ConfigurationRenumbered: ({ it }, { uuid, to }) =>
    `learnt that the gateway passed configuration ${uuid} on to ${it} as ${to}`,
  AccessPointDisconnected: ({ it }, { reason }) => `${it} disconnected${because(reason)}`,
  CapabilitiesReported: ({ it }, { radios }) => `${it} reported ${counted(radios.length, "radio")}`,
  ConfigurationSent: ({ it }, { uuid }) => `sent configuration ${uuid} to ${it}`,
  ConfigurationApplied: ({ it }, { uuid, warnings }) =>
    `${it} applied configuration ${uuid}${
      warnings.length ? ` with ${counted(warnings.length, "warning")}` : ""
    }`,
  ConfigurationRejected: ({ it }, { uuid, reason }) =>
    `${it} rejected configuration ${uuid}${because(reason)}`,
  ConfigurationOutranked: ({ it }, { uuid, heldUuid }) =>
    `${it} held configuration ${heldUuid}, which ${uuid} does not outrank`,
  ConfigurationWithheld: ({ it }, { reason }) =>
    `could not send a configuration to ${it}${because(reason)}`,
  MoveStarted: ({ it }, { to }) => `began to move ${it} to node ${quoted(to)}`,
  MoveFailed: ({ it }, { to, reason }) =>
    `failed to move ${it} to node ${quoted(to)}${because(reason)}`,
  CommandRequested: ({ it }, { command }) => `sent the command ${command} to ${it}`,
  CommandEnded: ({ it }, { command, outcome, reason }) =>
    `${it} ended the command ${command} as ${spaced(outcome)}${because(reason)}`,
  ResyncRequested: did("asked that the configuration be sent again to"),
  RootPasswordRevealed: did("revealed the root password of"),
};

export const PHRASES: Record<string, (words: Words, data: never) => string> = {
  ...networkPhrases,
  ...controllerPhrases,
  ...operationPhrases,
  ...gatewayPhrases,
  ...accessPointPhrases,
};
