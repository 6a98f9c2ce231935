// An AP that is managed through a gateway, and its move from there to direct management.
import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Uplink } from "./uplink.ts";

/** `session` is the gateway's own connection with the AP, which may outlast many of ours. */
export const GatewayPath = z.object({ id: z.string(), session: z.string() });
export type GatewayPath = z.infer<typeof GatewayPath>;

export const Takeover = z.object({
  status: z.enum(["running", "arrived", "failed"]),
  reason: z.string().nullable(),
  startedAt: z.iso.datetime(),
  endedAt: z.iso.datetime().nullable(),
});
export type Takeover = z.infer<typeof Takeover>;

export const membershipEvents = {
  AccessPointImported: z.object({ gatewayId: z.string(), firmware: z.string().nullable() }),
  /** It has connected directly. */
  AccessPointLeftGateway: z.object({ gatewayId: z.string() }),
  /** While there is one, the AP is sent no configuration. Null ends that. */
  UplinkFound: z.object({ uplink: Uplink.nullable() }),
  TakeoverStarted: z.object({}),
  TakeoverFailed: z.object({ reason: z.string() }),
};
export type MembershipEvent = EventOf<typeof membershipEvents>;

export interface GatewayMembership {
  /** Null for an AP that is managed directly. */
  id: string | null;
  /** The gateway's last known connection with it. */
  session: string | null;
  takeover: Takeover | null;
  /** What holds its pushes back. It outlasts the membership, as the AP's configuration does. */
  uplink: Uplink | null;
}

export const DIRECT: GatewayMembership = { id: null, session: null, takeover: null, uplink: null };

export function evolveMembership(
  membership: GatewayMembership,
  { type, data }: MembershipEvent,
  time: string,
): GatewayMembership {
  const { takeover, uplink } = membership;
  switch (type) {
    case "AccessPointImported":
      return { ...DIRECT, id: data.gatewayId, uplink };
    case "AccessPointLeftGateway":
      // It counts after the deadline too: the AP is here.
      return {
        ...DIRECT,
        uplink,
        takeover: takeover && { ...takeover, status: "arrived", reason: null, endedAt: time },
      };
    case "UplinkFound":
      return { ...membership, uplink: data.uplink };
    case "TakeoverStarted":
      return {
        ...membership,
        takeover: { status: "running", reason: null, startedAt: time, endedAt: null },
      };
    case "TakeoverFailed":
      return {
        ...membership,
        takeover: takeover && { ...takeover, status: "failed", ...data, endedAt: time },
      };
  }
}
