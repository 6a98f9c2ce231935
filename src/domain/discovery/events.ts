import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

export const NewDiscovery = z.object({
  id: z.string(),
  source: z.enum(["addresses", "leases", "neighbours", "mac"]),
  /** Addresses and CIDR ranges. */
  ranges: z.array(z.string()),
  /** By address, where a lease or the neighbour table gave it. */
  macs: z.record(z.string(), z.string()),
  /** Only this AP is wanted. */
  serial: z.string().nullable(),
  port: z.int(),
  total: z.int(),
});
export type NewDiscovery = z.infer<typeof NewDiscovery>;

export const Finding = z.object({
  address: z.string(),
  outcome: z.enum(["found", "online", "login_failed", "host_key_changed", "other", "unreachable"]),
  serial: z.string().nullable(),
  detail: z.string(),
});
export type Finding = z.infer<typeof Finding>;

export const SshCredential = z.object({
  id: z.string(),
  name: z.string(),
  username: z.string(),
  /** One of the two is set. */
  password: Sealed.nullable(),
  privateKey: Sealed.nullable(),
});
export type SshCredential = z.infer<typeof SshCredential>;

const id = z.string();

export const discoveryEvents = {
  DiscoveryStarted: NewDiscovery,
  DiscoveryProgressed: z.object({ id, probed: z.int(), findings: z.array(Finding) }),
  DiscoveryEnded: z.object({ id, status: z.enum(["done", "cancelled"]) }),
  SshCredentialAdded: SshCredential,
  SshCredentialDeleted: z.object({ id }),
};

export type DiscoveryEvent = EventOf<typeof discoveryEvents>;
