import { z } from "zod";
import { type Echoes, FullSize, PingStep, type ReportedPings } from "./report.ts";

const milliseconds = z.number().nullable().describe("In ms");

export const PingResult = z.object({
  address: z.string().nullable(),
  success: z.boolean().describe("At least one reply came"),
  failedStep: PingStep.nullable(),
  sent: z.int(),
  received: z.int(),
  loss: z.number().nullable().describe("In %. Null if none could be sent"),
  rttMin: milliseconds,
  rttAvg: milliseconds,
  rttMax: milliseconds,
  jitter: milliseconds.describe("The mean difference between one reply's time and the next"),
  rtts: z.array(z.number()),
  fullSize: FullSize.optional().describe("An echo of the largest size, if small ones came back"),
}).meta({ id: "PingResult" });
export type PingResult = z.infer<typeof PingResult>;

export const ClientPings = z.object({
  vlan: z.int(),
  success: z.boolean().describe("At least one target replied"),
  failedStep: PingStep.nullable(),
  leasedAddress: z.string().nullable(),
  gateway: z.string().nullable(),
  targets: z.array(PingResult.extend({ target: z.string() })),
  gatewayFullSize: FullSize.optional(),
});
export type ClientPings = z.infer<typeof ClientPings>;

export const PingRound = z.object({
  /** In milliseconds since 1970; it never falls within a stream. */
  at: z.int(),
  clientExperience: ClientPings.nullable(),
  underlay: PingResult.nullable(),
});
export type PingRound = z.infer<typeof PingRound>;

export const pingEvents = { PingsMeasured: PingRound };

export const STEP_TEXTS: Record<PingStep, string> = {
  "no-gre": "The AP has no GRE tunnel device",
  "no-vlan": "The AP cannot join the test VLAN",
  dhcp: "No DHCP server answered on the test VLAN",
  "address-in-use": "The test VLAN's DHCP server gave an address that the AP's own network uses",
  dns: "The test VLAN's DNS server did not resolve the name",
  "no-ipv6": "Only IPv4 is tested",
  "no-gateway": "The AP has no default gateway",
  ping: "No ping was answered",
};

function rounded(value: number): number {
  return Math.round(value * 1_000) / 1_000;
}

function meanOf(values: number[]): number | null {
  return values.length ? rounded(values.reduce((sum, value) => sum + value) / values.length) : null;
}

function resultOf({ address, failed, sent, rtts: all, fullSize }: Echoes): PingResult {
  const rtts = all.slice(0, sent);
  const success = rtts.length > 0;
  return {
    address,
    success,
    failedStep: success ? null : failed ?? "ping",
    sent,
    received: rtts.length,
    loss: sent ? rounded(100 * (sent - rtts.length) / sent) : null,
    rttMin: success ? Math.min(...rtts) : null,
    rttAvg: meanOf(rtts),
    rttMax: success ? Math.max(...rtts) : null,
    jitter: meanOf(rtts.slice(1).map((rtt, index) => Math.abs(rtt - rtts[index]!))),
    rtts,
    ...success && fullSize && { fullSize },
  };
}

/** `wanted` are the zone's targets. An AP cannot start a series of any other name. */
function clientPings(client: NonNullable<ReportedPings["client"]>, wanted: string[]): ClientPings {
  const targets = wanted.flatMap((target) => {
    const echoes = client.targets.find((one) => one.target === target) ??
      (client.failed &&
        { address: null, failed: client.failed, sent: 0, rtts: [], fullSize: null });
    return echoes ? [{ target, ...resultOf(echoes) }] : [];
  });
  const success = targets.some((one) => one.success);
  // If any name resolved, it is the path that is at fault.
  const furthest = targets.find(({ failedStep }) => failedStep === "ping") ?? targets[0];
  return {
    vlan: client.vlan,
    success,
    failedStep: success ? null : furthest?.failedStep ?? null,
    leasedAddress: client.address,
    gateway: client.gateway,
    targets,
    ...client.gatewayFullSize && { gatewayFullSize: client.gatewayFullSize },
  };
}

export function roundOf(
  { client, underlay }: ReportedPings,
  targets: string[],
  at: number,
): PingRound {
  const clientExperience = client && clientPings(client, targets);
  return {
    at,
    clientExperience: clientExperience?.targets.length ? clientExperience : null,
    underlay: underlay && resultOf(underlay),
  };
}
