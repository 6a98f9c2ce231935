import { balancer } from "../app/cluster/balancer.ts";
import type { Membership } from "../app/cluster/membership.ts";
import { nodeRedirects } from "../app/cluster/node-redirects.ts";
import { orphanedSessions, presence } from "../app/cluster/presence.ts";
import type { ApSessions } from "../app/link/ap-sessions.ts";
import type { Services } from "../app/runtime/services.ts";
import type { Feature } from "./feature.ts";

/** Wires this node's membership, and the placing of APs on nodes. */
export function clusterFeature(
  services: Services,
  sessions: ApSessions,
  membership: Membership,
): Feature {
  return {
    startOnEveryNode: () => [
      membership,
      presence(services, sessions, membership),
      nodeRedirects(services, sessions),
    ],
    startUnderLease: () => [orphanedSessions(services), balancer(services, membership)],
  };
}
