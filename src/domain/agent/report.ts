// What the agent sends with the method `airledger.agent`. One odd field costs that field only.
import { z } from "zod";

export const LedState = z.enum([
  "identify",
  "downloading",
  "gateway-unreachable",
  "disconnected",
  "radius-unreachable",
  "est-unreachable",
  "pings-failing",
  "gre-traffic",
  "gre-idle",
  "gre-ready",
  "clients",
  "ready",
  "off",
]);
export type LedState = z.infer<typeof LedState>;

export const LedBoard = z.enum(["colour", "single", "none"]);
export const UpdateError = z.enum(["download", "flash", "start"]);

/** It restores VLANs that the firmware takes off the WAN port, and has untagged GRE fragment. */
export const Repair = z.enum(["vlans", "fragments"]);
export type Repair = z.infer<typeof Repair>;

/** The step at which a ping failed. `ping`: no reply came. */
export const PingStep = z.enum([
  "no-gre",
  "no-vlan",
  "dhcp",
  "address-in-use",
  "dns",
  "no-ipv6",
  "no-gateway",
  "ping",
]);
export type PingStep = z.infer<typeof PingStep>;

const MAX_ECHOES = 20;
const MAX_TARGETS = 16;

const address = z.ipv4().nullable().catch(null);
const failed = PingStep.nullable().catch(null);

/** Tried only on an address that answered small echoes. */
export const FullSize = z.object({
  bytes: z.int().min(68).max(65_535).describe("Of the IP packet"),
  answered: z.boolean(),
});
const fullSize = FullSize.nullable().catch(null);

const Echoes = z.object({
  address,
  failed,
  sent: z.int().min(0).max(MAX_ECHOES).catch(0),
  rtts: z.array(z.number().min(0).max(60_000)).max(MAX_ECHOES).catch([]),
  fullSize,
});
export type Echoes = z.infer<typeof Echoes>;

const ReportedPings = z.object({
  client: z.object({
    vlan: z.int(),
    failed,
    address,
    gateway: address,
    gatewayFullSize: fullSize,
    targets: z.array(Echoes.extend({ target: z.string().max(253) })).max(MAX_TARGETS),
  }).nullable().catch(null),
  underlay: Echoes.nullable().catch(null),
});
export type ReportedPings = z.infer<typeof ReportedPings>;

const AgentReport = z.object({
  version: z.string().regex(/^[\da-f]{64}$/),
  updateError: UpdateError.nullable().catch(null),
  repairs: z.array(z.unknown()).catch([])
    .transform((names) => Repair.options.filter((repair) => names.includes(repair))),
  led: z.object({
    state: LedState,
    about: z.string().regex(/^[\w.:/,-]{1,600}$/).nullable().catch(null),
    board: LedBoard,
  }).nullable().catch(null),
  pings: ReportedPings.nullable().catch(null),
});
export type AgentReport = z.infer<typeof AgentReport>;

/** Null from somebody else's program, which gets the endpoint list and nothing more. */
export function readAgentReport(params: unknown): AgentReport | null {
  return AgentReport.safeParse(params).data ?? null;
}
